- system: DualSeizure
  claim: WinnerKeepsTheCircuit
  file: circuit.md
  replace: "| Seizing | peer.IAM | controlling | call discard | - |"
  with: "| Seizing | peer.IAM | controlling | call withdraw(idle); held := IAM | Freeing |"
- system: DualSeizure
  claim: OneEndBacksOff
  file: circuit.md
  replace: "| not controlling and admits(IAM) | call withdraw(idle); call admit(IAM); held := IAM | Freeing |"
  with: "| not controlling and admits(IAM) | call discard | - |"
- system: DualSeizure
  claim: LoserTriesAnotherCircuit
  file: circuit.md
  replace: "| * | hunt.Seize | | send hunt_on.Seize(Seize) |"
  with: "| * | hunt.Seize | | ignore |"
- system: BothWays
  claim: a1_owner.NoTwoCallsShareACircuit
  file: circuit.md
  replace: "| Reserved | peer.IAM | admits(IAM) | call withdraw(idle); call admit(IAM); held := IAM | Freeing |"
  with: "| Reserved | peer.IAM | admits(IAM) | call start_call(IAM) | Incoming |"
- system: BothWays
  claim: a1_owner.NoCallWithoutACircuit
  file: circuit.md
  replace: "send call.Arrived; send call.IAM(m)"
  with: "send call.IAM(m)"
- system: BothWays
  claim: a1_service.IamOnAnIdleCircuitIsKept
  file: circuit.md
  replace: "not present(held) and admits(IAM) | call admit(IAM); held := IAM |"
  with: "not present(held) and admits(IAM) | call discard |"
- system: BothWays
  claim: IamOnAnIdleCircuitIsServed
  file: circuit.md
  replace: "call settle; call start_call(held); held := absent | Incoming |"
  with: "call settle; held := absent | Idle |"
- system: BothWays
  claim: EveryCircuitCanBecomeIdle
  file: circuit.md
  replace: "| send call.RLC(RLC) | Freeing |"
  with: "| ignore | - |"
- system: BothWaysInGroups
  claim: ClearingEnds
  file: circuit.md
  replace: "| GroupResetting | previous.Sweep | ends_reset(Sweep) | call sweep(Sweep) | Idle |"
  with: "| GroupResetting | previous.Sweep | ends_reset(Sweep) | call sweep(Sweep) | - |"
- system: GroupBlocking
  claim: EndsAgreeOnBlocking
  file: group.md
  replace: "then start T18; start T19 else"
  with: "then stop T18 else"
- system: CircuitProbed
  claim: BlockedCircuitIsNotChosen
  file: circuit.md
  replace: "not (blocked or blocked_by_peer or failed or failed_at_peer)"
  with: "not (blocked or failed or failed_at_peer)"
- system: CircuitProbed
  claim: MessagesArriveWithTheirContent
  file: circuit.md
  replace: "send peer.CPG(CPG)"
  with: "send peer.CPG(event = CPG.event)"
- system: CircuitProbed
  claim: BlockingIsAcknowledged
  file: circuit.md
  replace: "send peer.BLA; call withdraw(idle)"
  with: "call withdraw(idle)"
- system: CircuitProbed
  claim: ResetIsToldOfOurBlocking
  file: circuit.md
  replace: "call stop_procedures; call take_rsc; send peer.RLC"
  with: "call stop_procedures; send peer.RLC; call take_rsc"
- system: CircuitProbedOverBicc
  claim: CircuitCanBecomeIdle
  file: circuit.md
  replace: "sequel = idle | call settle | Idle |"
  with: "sequel = idle | call settle | GroupResetting |"
- system: CircuitProbedOverBicc
  claim: BiccHasNoTestCalls
  file: circuit.md
  replace: "| operator.TestCircuit | not bicc |"
  with: "| operator.TestCircuit | not blocked |"
- system: GroupProbed
  claim: BadRangeIsNotAcknowledged
  file: group.md
  replace: "| Ready | peer.GroupRequest, peer.GroupAck | else | send log.Discarded |"
  with: "| Ready | peer.GroupRequest, peer.GroupAck | else | send peer.GroupAck |"
- system: GroupProbed
  claim: RequestIsRepeatedUntilAnswered
  file: group.md
  replace: "send peer.GroupRequest(asked); start T21;"
  with: "send peer.GroupRequest(asked);"
- system: GroupProbed
  claim: StrayGraIsIgnored
  file: group.md
  replace: "GroupAck.kind /= reset and fits"
  with: "fits"
- system: TrunkProbed
  claim: NoCallWhilePaused
  file: trunk.md
  replace: "| stop T4 | Paused |"
  with: "| stop T4 | - |"
- system: TrunkProbed
  claim: NoCallWhileTesting
  file: trunk.md
  replace: "start T4 | Testing |"
  with: "start T4 | - |"
- system: TrunkProbed
  claim: UptIsAnswered
  file: trunk.md
  replace: "stop T4; send peer.UserPartAvailable"
  with: "stop T4"
- system: TrunkProbed
  claim: MultirateIsRefused
  file: trunk.md
  replace: "call refuse(Seize, CauseBearerNotImplemented)"
  with: "send first.Seize(Seize)"
- system: TrunkProbed
  claim: EmergencyCallsAreNotThrottled
  file: trunk.md
  replace: "s.category in (priority, ieps)"
  with: "s.category = priority"
- system: TrunkProbed
  claim: ThrottlingEnds
  file: trunk.md
  replace: "peer_level := 0; refuse_next := false"
  with: "peer_level := 0"
- system: SegmentsProbed
  claim: OnlyAnAnnouncedSegmentIsJoined
  file: trunk.md
  replace: "Segment.role = second | send log.Discarded"
  with: "Segment.role = second | call finish(Segment.octets)"
- system: SegmentsProbed
  claim: WaitForSegmentIsTimed
  file: trunk.md
  replace: "held := absent; stop T34"
  with: "stop T34"
- system: CallFromIsup
  claim: IamIsServedOrRefused
  file: circuit.md
  replace: "| * | hunt.Seize | | send hunt_on.Seize(Seize) |"
  with: "| * | hunt.Seize | | ignore |"
- system: CallFromBicc
  claim: CallAndCircuitsCanBecomeIdle
  file: circuit.md
  replace: "| send call.RSC; sequel := following |"
  with: "| sequel := following |"
