# One wrong edit for each claim of spec/ieps. The claim must fail once it is made.
- system: FullQueue
  claim: FullQueueIsServed
  file: pool.md
  replace: "| waiting = 0 | busy := busy - 1"
  with: "| waiting = 0 | ignore"
- system: Crowd
  claim: ThreeCallsWait
  file: pool.md
  replace: "SeizeCic.ieps and waiting < places"
  with: "SeizeCic.ieps and waiting < places and waiting < 2"
- system: Crowd
  claim: NobodyOvertakesIeps
  file: pool.md
  replace: "send calls.CicGranted(id = queue[0]); call to_back(queue[0]); call drop_last"
  with: "busy := busy - 1"
- system: Crowd
  claim: FreedCicGoesToWaitingCall
  file: pool.md
  replace: "send calls.CicGranted(id = queue[0]); call to_back(queue[0]); call drop_last"
  with: "busy := busy - 1"
- system: Crowd
  claim: OldestGoesFirst
  file: pool.md
  replace: "send calls.CicGranted(id = queue[0]); call to_back(queue[0])"
  with: "send calls.CicGranted(id = queue[waiting - 1]); call to_back(queue[waiting - 1])"
- system: Crowd
  claim: OnlyIepsCallsWait
  file: pool.md
  replace: "busy = size and SeizeCic.ieps and"
  with: "busy = size and"
- system: Crowd
  claim: NoCicIsGrantedTwice
  file: pool.md
  replace: "| else | send calls.CicRefused(SeizeCic)"
  with: "| else | send calls.CicGranted(SeizeCic)"
- system: Crowd
  claim: PoolAnswersAtOnce
  file: pool.md
  replace: "call drop_last; send calls.CicWithdrawn(WithdrawCic)"
  with: "call drop_last"
- system: Competition
  claim: IepsCallWaits
  file: call.md
  replace: "SeizeCic(id = id, ieps = marked)"
  with: "SeizeCic(id = id, ieps = false)"
- system: Competition
  claim: WaitingCallIsServed
  file: pool.md
  replace: "send calls.CicGranted(id = queue[0]); call to_back"
  with: "call to_back"
- system: Competition
  claim: EveryCicComesBack
  file: call.md
  replace: "down_leg := unused; send pool.FreeCic(id = id)"
  with: "down_leg := unused"
- system: ThreeCalls
  claim: BothWait
  file: pool.md
  replace: "SeizeCic.ieps and waiting < places"
  with: "SeizeCic.ieps and waiting = 0"
- system: TwoServingNodes
  claim: BothNodesConnect
  file: call.md
  replace: "notify := out_setup = fast_backward"
  with: "notify := false"
- system: Chain
  claim: CallCrossesTheChain
  file: call.md
  replace: "| is_ieps(IepsRoute) or not IepsRoute.restricted"
  with: "| not IepsRoute.restricted"
- system: Chain
  claim: NoAcmBeforeTheFirstCot
  file: call.md
  replace: "cot_expected := IAM.continuity in (this_circuit, previous_circuit)"
  with: "cot_expected := IAM.continuity = this_circuit"
- system: Chain
  claim: MarkSurvivesTheChain
  file: call.md
  replace: "then national_mark else ieps"
  with: "then national_mark else held.category"
- system: Chain
  claim: NoControlStopsTheCall
  file: call.md
  replace: "| is_ieps(IepsRoute) or not IepsRoute.restricted"
  with: "| position = outgoing_gateway or not IepsRoute.restricted"
- system: Roles
  claim: CallIsAnswered
  file: call.md
  replace: "| is_ieps(IepsRoute) or not IepsRoute.restricted"
  with: "| false"
- system: Roles
  claim: NeighboursComeToRest
  file: call.md
  replace: "down_leg := unused; send pool.FreeCic(id = id)"
  with: "down_leg := unused"
- system: Roles
  claim: IepsCallIsMarked
  file: call.md
  replace: "if position = incoming_gateway and present"
  with: "if position /= intermediate and present"
- system: Roles
  claim: RestOfIamIsKept
  file: call.md
  replace: "held with category = onward_category,"
  with: "held with category = onward_category, medium = speech,"
- system: Roles
  claim: OnlyIepsIsExempt
  file: call.md
  replace: "(position = outgoing_gateway and route.national_ieps)"
  with: "route.national_ieps"
- system: Roles
  claim: NoCodecListForIeps
  file: call.md
  replace: "if marked then absent else if negotiating"
  with: "if negotiating"
- system: IncomingBearers
  claim: NegotiationEndsHere
  file: call.md
  replace: "not marked and present(held.bat.codecs)"
  with: "present(held.bat.codecs)"
- system: Roles
  claim: OutgoingBcfIsTold
  file: call.md
  replace: "bcf_out.ReserveBearer(setup = out_setup, medium = held.medium, emergency = marked)"
  with: "bcf_out.ReserveBearer(setup = out_setup, medium = held.medium)"
- system: Roles
  claim: IncomingBcfIsTold
  file: call.md
  replace: "bcf_in.SetUpBearer(setup = in_setup, medium = held.medium, emergency = marked,"
  with: "bcf_in.SetUpBearer(setup = in_setup, medium = held.medium, emergency = held.category = ieps,"
- system: Queueing
  claim: NoAcmBeforeCot
  file: call.md
  replace: "if early_acm and not cot_expected then"
  with: "if early_acm and not acm_sent then"
- system: Queueing
  claim: EarlyAcmOnlyWhenQueued
  file: call.md
  replace: "call admit; call send_iam(held.bat)"
  with: "call admit; call announce; call send_iam(held.bat)"
- system: Queueing
  claim: EarlyAcmIsSent
  file: call.md
  replace: "cot_expected := false; call announce"
  with: "cot_expected := false"
- system: Queueing
  claim: EarlyAcmFollowsCot
  file: call.md
  replace: "cot_expected := false; call announce"
  with: "cot_expected := false"
- system: Queueing
  claim: AlertingGoesBack
  file: call.md
  replace: "if ACM.status = subscriber_free then alerting else progress"
  with: "progress"
- system: Roles
  claim: GrantedCallGoesOn
  file: call.md
  replace: "stop T_queue; call send_iam(held.bat)"
  with: "stop T_queue"
- system: Roles
  claim: WaitIsLimited
  file: call.md
  replace: "stop T_queue; call prepare"
  with: "call prepare"
- system: Queueing
  claim: CotIsTimed
  file: call.md
  replace: "stop T8; cot_expected := false; call announce"
  with: "cot_expected := false; call announce"
- system: Roles
  claim: AcmIsTimed
  file: call.md
  replace: "down_leg := engaged; start T7"
  with: "down_leg := engaged"
- system: Roles
  claim: AnswerIsTimed
  file: call.md
  replace: "stop T9; send up.ANM(ANM)"
  with: "send up.ANM(ANM)"
- system: Roles
  claim: CotFollowsIncomingSide
  file: call.md
  replace: "not cot_expected and (node = cmn or in_bearer = up)"
  with: "not cot_expected"
- system: Roles
  claim: BearersFollowTheirProcedure
  file: call.md
  replace: "tunnelling = tunnelled(out_setup)"
  with: "tunnelling = true"
- system: Roles
  claim: PathFollowsBothBearers
  file: call.md
  replace: "if in_bearer = up and out_bearer = up then"
  with: "if out_bearer = up then"
- system: Roles
  claim: NodePassesMessagesOn
  file: call.md
  replace: "stop T9; send up.ANM(ANM)"
  with: "stop T9"
- system: Roles
  claim: CallIsTakenOn
  file: call.md
  replace: "node = cmn or (present(m.bat) and m.bat.action in (connect_forward, connect_backward))"
  with: "node = cmn or (present(m.bat) and m.bat.action = connect_forward)"
- system: Roles
  claim: ReleaseHasItsCause
  file: call.md
  replace: "call abandon(NoRoute.cause)"
  with: "call abandon(CauseCongestion)"
- system: Roles
  claim: NothingIsFreedEarly
  file: call.md
  replace: "send down.REL(m); down_leg := clearing"
  with: "send down.REL(m); send pool.FreeCic(id = id); down_leg := clearing"
- system: Roles
  claim: ReleaseIsTimed
  file: call.md
  replace: "stop T1_down; stop T5_down"
  with: "stop T1_down"
- system: Roles
  claim: ReleaseFreesTheNode
  file: call.md
  replace: "send pool.WithdrawCic(id = id); down_leg := withdrawing"
  with: "down_leg := withdrawing"
- system: Roles
  claim: NodeKeepsNothing
  file: call.md
  replace: "held := absent; marked := false"
  with: "held := absent"
- system: WaitEndedByTimer
  claim: WaitEnds
  file: call.md
  replace: "if limits_wait then start T_queue end; "
  with: ""
- system: SeizedTooSoon
  claim: ClearingCicTakesNoCall
  file: call.md
  replace: "up_leg = unused and down_leg = unused and acceptable(IAM)"
  with: "down_leg = unused and acceptable(IAM)"

- system: Competition
  claim: IepsCallIsNotRefused
  file: pool.md
  replace: "busy = size and SeizeCic.ieps and"
  with: "busy = size and not SeizeCic.ieps and"

- system: ThreeCalls
  claim: LaterCallIsServed
  file: pool.md
  replace: "send calls.CicGranted(id = queue[0]); call to_back"
  with: "call to_back"
