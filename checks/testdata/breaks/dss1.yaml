- system: Dss1LinkServices
  claim: CanBeAnswered
  file: link.md
  replace: "send line.CONNECT; answered := true"
  with: "send line.ALERTING; answered := true"
- system: Dss1LinkServices
  claim: CanComeToRest
  file: link.md
  replace: "call free; send line.RELEASE_COMPLETE | Null"
  with: "call free; send line.RELEASE_COMPLETE | ReleaseReceived"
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
