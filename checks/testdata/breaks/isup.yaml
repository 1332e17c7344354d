- system: IsupLink
  claim: CanBeAnswered
  file: link.md
  replace: "seizes and not used"
  with: "seizes and used"
- system: IsupLink
  claim: CanComeToRest
  file: link.md
  replace: "send line.RLC; rlc_due := false | Idle"
  with: "send line.RLC; rlc_due := true | Clearing"
- system: IsupLinkInTurn
  claim: AnswerFollowsContinuity
  file: link.md
  replace: "not cot_due | send line.CON"
  with: "true | send line.CON"
- system: IsupLinkInTurn
  claim: RlcFollowsRel
  file: link.md
  replace: "Resetting | none | rlc_due | send line.RLC"
  with: "Resetting | none | true | send line.RLC"
- system: IsupLinkInTurn
  claim: ReleasesCanCollide
  file: link.md
  replace: "Releasing | line.REL | | rlc_due := true"
  with: "Releasing | line.REL | | send line.RLC"
- system: IsupLinkInGroups
  claim: GraFollowsGrs
  file: link.md
  replace: "send supervision.GRA; gra_due := false"
  with: "send supervision.GRA"
- system: IsupLinkInGroups
  claim: GroupResetEndsCall
  file: link.md
  replace: "call end_call; gra_due := true | Idle"
  with: "call end_call; gra_due := true |"
- system: IsupLinkInGroups
  claim: ServesAgain
  file: link.md
  replace: "send supervision.CGBA; cgba_due := false"
  with: "send supervision.CGBA"
- system: IsupLinkBlocked
  claim: CgbaFollowsCgb
  file: link.md
  replace: "send supervision.CGBA; cgba_due := false"
  with: "send supervision.CGBA"
