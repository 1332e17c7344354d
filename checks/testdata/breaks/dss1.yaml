- system: Dss1LinkServices
  claim: CanBeAnswered
  file: link.md
  replace: "send line.CONNECT; answered := true"
  with: "send line.ALERTING; answered := true"
- system: Dss1LinkServices
  claim: CanComeToRest
  file: link.md
  replace: "ReleaseReceived | none | | call free; send line.RELEASE_COMPLETE | Null"
  with: "ReleaseReceived | none | | call free; send line.RELEASE_COMPLETE | ReleaseReceived"
- system: Dss1LinkServices
  claim: CanBeHeld
  file: link.md
  replace: "holds and not held"
  with: "holds and held"
- system: Dss1LinkServices
  claim: RetrievalFollowsHold
  file: link.md
  replace: "owed = retrieveAsked and held"
  with: "owed = retrieveAsked"
- system: Dss1LinkServices
  claim: ReleaseEndsCallAtNetwork
  file: link.md
  replace: "line.RELEASE | | call free | ReleaseReceived"
  with: "line.RELEASE | | ignore |"
- system: Dss1LinkServices
  claim: ReleaseEndsCallAtUser
  file: link.md
  replace: "line.RELEASE | | call free | ReleaseReceived"
  with: "line.RELEASE | | call free |"
- system: Dss1LinkRestarted
  claim: RestartEndsCall
  file: link.md
  replace: "access.RESTART | | call free; stray := true | Null"
  with: "access.RESTART | | call free; stray := true |"
- system: Dss1LinkRestarted
  claim: OneTerminalWins
  file: link.md
  replace: "send access.AWARDED_ELSEWHERE | NotSelected"
  with: "send access.AWARDED_ELSEWHERE |"
- system: Dss1LinkRestarted
  claim: CanRegister
  file: link.md
  replace: "access.REGISTER | | call free | Registered"
  with: "access.REGISTER | | call free | Null"
- system: Dss1LinkOverlapping
  claim: TwoCanBeOpen
  file: link.md
  replace: "then open[what] := true"
  with: "then open := [all false]; open[what] := true"
