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
  replace: "none | rlc_due | send line.RLC"
  with: "none | true | send line.RLC"
- system: IsupLinkInTurn
  claim: ReleasesCanCollide
  file: link.md
  replace: "Releasing | line.REL | | rlc_due := true"
  with: "Releasing | line.REL | | send line.RLC"
