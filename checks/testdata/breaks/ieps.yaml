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
  replace: "send pool.FreeCic(id = id); call vacate_down"
  with: "call vacate_down"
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
  replace: "(is_ieps(IepsRoute) or not IepsRoute.restricted)"
  with: "not IepsRoute.restricted"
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
  replace: "| held.category = ieps or (position = outgoing_gateway"
  with: "| (position = outgoing_gateway"
- system: Roles
  claim: CallIsAnswered
  file: call.md
  replace: "(is_ieps(IepsRoute) or not IepsRoute.restricted)"
  with: "false"
- system: Roles
  claim: NeighboursComeToRest
  file: call.md
  replace: "send pool.FreeCic(id = id); call vacate_down"
  with: "call vacate_down"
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
  replace: "if early_acm and not cot_expected then"
  with: "if early_acm and held.continuity = not_required then"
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
  replace: "then send pool.WithdrawCic(id = id); down_leg := withdrawing"
  with: "then down_leg := withdrawing"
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
  replace: "up_leg = unused and not handed_over and acceptable(IAM) and hops_left(IAM)"
  with: "not handed_over and acceptable(IAM) and hops_left(IAM)"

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
- system: Contents
  claim: RestOfIamIsKept
  file: call.md
  replace: "send down.IAM(held with category = onward_category,"
  with: "send down.IAM(called = held.called, medium = held.medium, category = onward_category,"
- system: Contents
  claim: HopIsCounted
  file: call.md
  replace: "then held.hop_counter - 1 else"
  with: "then held.hop_counter else"
- system: Contents
  claim: AcmArrives
  file: call.md
  replace: ", called_status = ACM.status)"
  with: ")"
- system: Contents
  claim: AcmArrives
  file: call.md
  replace: "send up.ACM(ACM)"
  with: "send up.ACM(status = ACM.status)"
- system: Contents
  claim: ConArrives
  file: call.md
  replace: "up.ANM(CON with called_status = if present(CON.called_status) then CON.called_status else no_indication)"
  with: "up.ANM(CON with called_status = absent)"
- system: Contents
  claim: AnmArrives
  file: call.md
  replace: "send up.ANM(ANM)"
  with: "send up.ANM"
- system: Contents
  claim: RelArrives
  file: call.md
  replace: "call release_up(relayed(m))"
  with: "call release_up(m)"
- system: Contents
  claim: RelIsRepeatedAsSent
  file: call.md
  replace: "REL(again(down_rel, down_cause))"
  with: "REL(cause = down_cause)"
- system: Contents
  claim: ForwardSamArrives
  file: call.md
  replace: "send down.SAM(SAM)"
  with: "send down.SAM(SAM with rest = absent)"
- system: Contents
  claim: ForwardCpgArrives
  file: call.md
  replace: "send down.CPG(CPG)"
  with: "send down.CPG(CPG with rest = absent)"
- system: Contents
  claim: ForwardApmArrives
  file: call.md
  replace: "send down.APM(APM)"
  with: "send down.APM(APM with rest = absent)"
- system: Contents
  claim: ForwardSusArrives
  file: call.md
  replace: "send down.SUS(SUS)"
  with: "send down.SUS(SUS with rest = absent)"
- system: Contents
  claim: ForwardResArrives
  file: call.md
  replace: "send down.RES(RES)"
  with: "send down.RES(RES with rest = absent)"
- system: Contents
  claim: ForwardInfArrives
  file: call.md
  replace: "send down.INF(INF)"
  with: "send down.INF(INF with rest = absent)"
- system: Contents
  claim: ForwardIrsArrives
  file: call.md
  replace: "send down.IRS(IRS)"
  with: "send down.IRS(IRS with rest = absent)"
- system: Contents
  claim: ForwardCfnArrives
  file: call.md
  replace: "send down.CFN(CFN)"
  with: "send down.CFN(CFN with rest = absent)"
- system: Contents
  claim: ForwardOtherArrives
  file: call.md
  replace: "send down.OtherMessage(OtherMessage)"
  with: "send down.OtherMessage(OtherMessage with rest = absent)"
- system: Contents
  claim: BackwardCpgArrives
  file: call.md
  replace: "send up.CPG(CPG)"
  with: "send up.CPG(CPG with rest = absent)"
- system: Contents
  claim: BackwardApmArrives
  file: call.md
  replace: "send up.APM(APM)"
  with: "send up.APM(APM with rest = absent)"
- system: Contents
  claim: BackwardSusArrives
  file: call.md
  replace: "send up.SUS(SUS)"
  with: "send up.SUS(SUS with rest = absent)"
- system: Contents
  claim: BackwardResArrives
  file: call.md
  replace: "send up.RES(RES)"
  with: "send up.RES(RES with rest = absent)"
- system: Contents
  claim: BackwardInrArrives
  file: call.md
  replace: "send up.INR(INR)"
  with: "send up.INR(INR with rest = absent)"
- system: Contents
  claim: BackwardIdrArrives
  file: call.md
  replace: "send up.IDR(IDR)"
  with: "send up.IDR(IDR with rest = absent)"
- system: Contents
  claim: BackwardCfnArrives
  file: call.md
  replace: "send up.CFN(CFN)"
  with: "send up.CFN(CFN with rest = absent)"
- system: Contents
  claim: BackwardOtherArrives
  file: call.md
  replace: "send up.OtherMessage(OtherMessage)"
  with: "send up.OtherMessage(OtherMessage with rest = absent)"
- system: OutOfPlace
  claim: SecondIamResetsTheLeg
  file: call.md
  replace: "| not acm_sent | call reset_up | NoCall"
  with: "| not acm_sent | ignore | -"
- system: OutOfPlace
  claim: AnswerBeforeAcmResetsTheLeg
  file: call.md
  replace: "| call reset_down | NoCall"
  with: "| ignore | -"
- system: OutOfPlace
  claim: NoProgressBeforeAcm
  file: call.md
  replace: "| AwaitingACM | down.CPG | | ignore"
  with: "| AwaitingACM | down.CPG | | send up.CPG(CPG)"
- system: OutOfPlace
  claim: OtherStraysLeaveTheCall
  file: call.md
  replace: "down.CON, down.ANM | | ignore | -"
  with: "down.CON, down.ANM | | call abandon(CauseProtocolError) | NoCall"
- system: OutOfPlace
  claim: NextCallIsPlacedAtOnce
  file: call.md
  replace: "hands_over = true and down_leg /= unused"
  with: "hands_over = true and down_leg = withdrawing"
- system: SlowAnswers
  claim: TimelyCotIsTaken
  file: call.md
  replace: "| stop T8; cot_expected := false | -"
  with: "| save | -"
- system: SlowAnswers
  claim: ReleaseIsNotHeldUp
  file: call.md
  replace: "| call released_by_up(REL()) | FreeingIn"
  with: "| save | -"
- system: SlowAnswers
  claim: ReleaseIsNotHeldUp
  file: call.md
  replace: "| call released_early; call leave_routing | NoCall"
  with: "| save | -"
- system: GuardedRouting
  claim: SilenceIsReported
  file: call.md
  replace: "call alert(by_routing); call abandon"
  with: "call abandon"
- system: GuardedAnswers
  claim: NoLocalWaitIsEndless
  file: call.md
  replace: "then send bcf_in.ReleaseBearer; call watch_bcf"
  with: "then send bcf_in.ReleaseBearer"
- system: GuardedAnswers
  claim: NextCallWaitsForTheLeg
  file: call.md
  replace: "up_leg = unused and not handed_over and acceptable(IAM) and hops_left(IAM)"
  with: "up_leg = unused and down_leg = unused and acceptable(IAM) and hops_left(IAM)"
- system: CallAfterCall
  claim: CallIsTakenOn
  file: call.md
  replace: "then stop T_clearing; call request_route end"
  with: "then stop T_clearing end"
- system: TroubleBehind
  claim: ReleaseIsTimed
  file: call.md
  replace: "| rlc_owed := true; call up_cleared | FreeingIn"
  with: "| send up.RLC | -"
- system: TimedWithEarlyAcm
  claim: QueuedCallOutlastsT7
  file: call.md
  replace: "| T8 | 10s..15s"
  with: "| T8 | 10s..25s"
- system: TimedWithEarlyAcm
  claim: WaitEndsInTime
  file: call.md
  replace: "| T_queue | 15s..90s"
  with: "| T_queue | 15s..90min"
- system: Contents
  claim: BearerRequestArrives
  file: call.md
  replace: "peer = Bat(held.bat with codec = codec)) end"
  with: "peer = Bat(action = held.bat.action, codec = codec)) end"
- system: Roles
  claim: BearerAddressArrives
  file: call.md
  replace: "call send_iam(Bat(BearerReserved.bat with action"
  with: "call send_iam(Bat(action"
