- reason: The guard holds only during a conference, so the machine is in Active already.
  mutants:
    - "ThreePartyUser [* | keys.TalkPrivately | not requestPending and inThreeWay(TalkPrivately.slot)] go to Active"
