- reason: The guard holds only during a conference, so the machine is in Active already.
  mutants:
    - "ThreePartyUser [* | keys.TalkPrivately | not busy and member(TalkPrivately.slot)] go to Active"
