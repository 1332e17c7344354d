# One wrong edit for each claim of spec/together. The claim must fail once it is made.
- system: ThroughACmn
  claim: MarkCrossesTheNetwork
  file: ../ieps/call.md
  replace: "then national_mark else ieps"
  with: "then national_mark else priority"
- system: ThroughAnSn
  claim: EveryBearerIsForAnEmergency
  file: ../ieps/call.md
  replace: "bcf_out.ReserveBearer(setup = out_setup, medium = held.medium, emergency = marked)"
  with: "bcf_out.ReserveBearer(setup = out_setup, medium = held.medium)"
- system: ThroughACmn
  claim: NoAcmBeforeTheCallersCot
  file: ../ieps/call.md
  replace: "if early_acm and not cot_expected then"
  with: "if early_acm and not acm_sent then"
- system: ThroughACmn
  claim: FarEndWaitsForTheFirstCot
  file: ../ieps/call.md
  replace: "cot_owed := not incoming_ready"
  with: "cot_owed := false"
- system: ThroughACmn
  claim: CallLeavesOnlyWithACic
  file: ../ieps/call.md
  replace: "call admit; call announce | Queued"
  with: "call admit; call send_iam(held.bat) | AwaitingACM"
- system: ThroughACmn
  claim: QueuedCallIsAnswered
  file: ../ieps/call.md
  replace: "(is_ieps(IepsRoute) or not IepsRoute.restricted)"
  with: "not IepsRoute.restricted"
- system: ThroughAnSn
  claim: CallerIsToldOfTheDelay
  file: ../ieps/call.md
  replace: "status = no_indication, notification = CallCompletionDelay"
  with: "status = no_indication"
- system: ThroughAnSn
  claim: AllThreeNodesClear
  file: ../ieps/call.md
  replace: "send pool.FreeCic(id = id); call vacate_down"
  with: "call vacate_down"
