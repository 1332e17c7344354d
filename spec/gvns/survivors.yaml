- reason: >-
    An answer ends the offer, so only a release can follow, and the offering states treat a release as Active does.
    Only the state that a product reads would differ.
  mutants:
    - "GvnsFE3 [Offering | user.OfferAnswered] stay instead of going to Active"
    - "GvnsFE3 [OfferingAlternative | user.OfferAnswered] stay instead of going to Active"
- reason: Both users of the condition also compare the indication with a value. The term completes the list of Table 6-5.
  mutants:
    - "GvnsFE3 [condition complete] drop the term `present(i.transit)`"
