# 6.2.1.1 to 6.2.1.3
- system: IncomingCall
  claim: IncomingPathNeverConnectsEarly
  file: incoming.md
  replace: "bearer = up and awaited /= this_circuit"
  with: "bearer = up"
- system: IncomingCall
  claim: IncomingPathConnectsWhenAllowed
  file: incoming.md
  replace: "awaited := not_required; call connect_if_due;"
  with: "awaited := not_required;"
- system: IncomingVariants
  claim: IncomingPathFollowsTheCheck
  file: incoming.md
  replace: "bearer = up and awaited /= this_circuit"
  with: "bearer = up"
- system: IncomingVariants
  claim: IncomingPathFollowsTheBearer
  file: incoming.md
  replace: "setup = forward and bearer = pending and not notify"
  with: "setup = forward and bearer = pending"
- system: IncomingVariants
  claim: PathCanPrecedeTheBearer
  file: incoming.md
  replace: " or requested_without_notification and awaited = not_required"
  with: ""
- system: IncomingVariants
  claim: IncomingPathCanPrecedeCot
  file: incoming.md
  replace: "bearer = up and awaited /= this_circuit"
  with: "bearer = up and awaited = not_required"
- system: IncomingCall
  claim: IamAnnouncesAwaitedCot
  file: incoming.md
  replace: "continuity = if awaited = not_required then not_required else previous_circuit"
  with: "continuity = awaited"
- system: IncomingCall
  claim: CotIsOnlyRelayed
  file: incoming.md
  replace: "if cic = busy then send bicc.COT end"
  with: "send bicc.COT"
- system: IncomingCall
  claim: CotIsRelayedAtOnce
  file: incoming.md
  replace: "; if cic = busy then send bicc.COT end"
  with: ""
- system: IncomingBearers
  claim: OutgoingBearerStepsAreInTurn
  file: incoming.md
  replace: "if notify then send bicc.APM(bat = Bat(action = connected)) end"
  with: "send bicc.APM(bat = Bat(action = connected))"
- system: IncomingBearers
  claim: OutgoingBearerStepsAreTaken
  file: incoming.md
  replace: "notify := setup = fast_backward"
  with: "notify := false"
- system: IncomingCall
  claim: CircuitIsLoopedForItsCheck
  file: incoming.md
  replace: "if awaited = this_circuit then send media.RemoveLoop end; "
  with: ""
- system: IncomingCall
  claim: RecheckIsSupervised
  file: incoming.md
  replace: "circuit := awaiting_recheck; start T27; call abandon"
  with: "circuit := awaiting_recheck; call abandon"
# 6.3.1.1 and 6.3.1.2
- system: OutgoingVariants
  claim: OutgoingPathNeverConnectsEarly
  file: outgoing.md
  replace: "(reserved, busy) and not checking then"
  with: "(reserved, busy) then"
- system: OutgoingCall
  claim: OutgoingPathConnectsWhenAllowed
  file: outgoing.md
  replace: "circuit in (reserved, busy) and not checking"
  with: "circuit = busy and not checking"
- system: OutgoingVariants
  claim: OutgoingPathFollowsTheCheck
  file: outgoing.md
  replace: "(reserved, busy) and not checking then"
  with: "(reserved, busy) then"
- system: OutgoingVariants
  claim: OutgoingPathFollowsTheBearer
  file: outgoing.md
  replace: "if not through and bearer = up and"
  with: "if not through and"
- system: OutgoingVariants
  claim: OutgoingPathCanPrecedeCot
  file: outgoing.md
  replace: "if not through and bearer = up and"
  with: "if not through and incoming_ready and"
- system: OutgoingVariants
  claim: PathCanPrecedeWithheldIam
  file: outgoing.md
  replace: "circuit in (reserved, busy) and not checking"
  with: "circuit = busy and not checking"
- system: OutgoingVariants
  claim: CotWaitsForAllConditions
  file: outgoing.md
  replace: "if cot_owed and incoming_ready and not checking then"
  with: "if cot_owed and incoming_ready then"
- system: OutgoingCall
  claim: CotIsSentOnceTheyHold
  file: outgoing.md
  replace: "stop T8; cot_expected := false; call proceed"
  with: "stop T8; cot_expected := false"
- system: OutgoingCall
  claim: WithheldIamWaitsForBothConditions
  file: outgoing.md
  replace: "not cot_expected and bearer = up"
  with: "bearer = up"
- system: OutgoingCall
  claim: WithheldIamIsSentOnceTheyHold
  file: outgoing.md
  replace: "stop T8; cot_expected := false; call send_iam(not_required)"
  with: "stop T8; cot_expected := false"
- system: OutgoingCall
  claim: EarlyIamIsSentOnRouting
  file: outgoing.md
  replace: "call send_iam(previous_circuit); "
  with: ""
- system: OutgoingCall
  claim: IamAnnouncesItsCheck
  file: outgoing.md
  replace: "call send_iam(previous_circuit)"
  with: "call send_iam(not_required)"
- system: OutgoingBearers
  claim: IncomingBearerStepsAreInTurn
  file: outgoing.md
  replace: "action = reply(BearerReserved.bat)"
  with: "action = forward_no_notification"
- system: OutgoingBearers
  claim: IncomingBearerStepsAreTaken
  file: outgoing.md
  replace: "send bicc.APM(bat = BearerData.bat)"
  with: "ignore"
- system: OutgoingIsupLoss
  claim: CheckStepsAreInTurn
  file: outgoing.md
  replace: "send bcf.StopCheck;"
  with: "send bcf.StopCheck; send isup.CCR;"
- system: OutgoingIsupLoss
  claim: CheckStepsAreTaken
  file: outgoing.md
  replace: "send isup.COT(passed = false); start T25"
  with: "start T25"
- system: OutgoingIsupLoss
  claim: CheckIsSupervised
  file: outgoing.md
  replace: "send bcf.StartCheck; start T24"
  with: "send bcf.StartCheck"
- system: OutgoingVariants
  claim: CircuitCanBeRechecked
  file: outgoing.md
  replace: "send isup.COT(passed = false); start T25"
  with: "send isup.COT(passed = false)"
# 6.1
- system: IncomingUnknowns
  claim: CfnArrives
  file: incoming.md
  replace: "send bicc.CFN(CFN)"
  with: "ignore"
- system: IncomingUnknowns
  claim: NothingIsAlteredOrMadeUp
  file: incoming.md
  replace: "send bicc.APM(APM with bat = absent, "
  with: "send bicc.APM(APM with bat = absent, rest = absent, "
- system: IncomingUnknowns
  claim: SenderIsToldOfUnknowns
  file: incoming.md
  replace: "call request_route; call notify_isup(IAM.unknown);"
  with: "call request_route;"
# Fallback
- system: IncomingFallback
  claim: NoPrimeFollowsFallback
  file: incoming.md
  replace: "medium_prime = absent, service_prime = absent"
  with: "medium_prime = absent"
- system: OutgoingFallback
  claim: MediaGoForwardAsRouted
  file: outgoing.md
  replace: "held with medium = used, "
  with: "held with "
- system: IncomingFallback
  claim: CallerLearnsTheMediumUsed
  file: incoming.md
  replace: "CON with used = used, "
  with: "CON with "
- system: OutgoingFallback
  claim: FallbackAdaptsThePath
  file: outgoing.md
  replace: "call adapt(ANM.used); "
  with: ""
- system: IncomingFallback
  claim: NothingElseAdaptsThePath
  file: incoming.md
  replace: "if echo_control then send media.EnableEchoControl end"
  with: "send media.EnableEchoControl"
- system: EndToEndFallback
  claim: PrimesCrossOnlyCapableRoutes
  file: outgoing.md
  replace: "medium_prime = absent, service_prime = absent"
  with: "service_prime = absent"
- system: EndToEndFallback
  claim: EitherFallbackReachesTheCaller
  file: outgoing.md
  replace: "ACM with used = used, "
  with: "ACM with "
# Release and reset
- system: IncomingCall
  claim: LegMessagesAreInTurn
  file: incoming.md
  replace: "if circuit = busy then call send_rel_isup(message) end"
  with: "call send_rel_isup(message)"
- system: OutgoingDisorder
  claim: IamIsRoutedOrRefused
  file: outgoing.md
  replace: "call send_rel_bicc(own(CauseProtocolError))"
  with: "ignore"
- system: IncomingCall
  claim: RlcWaitsForPathOrBearer
  file: incoming.md
  replace: "isup.REL | | circuit := released;"
  with: "isup.REL | | send isup.RLC; circuit := released;"
- system: IncomingCall
  claim: RlcWaitsForNothingElse
  file: incoming.md
  replace: "if cic in (released, releasing, resetting) then send bicc.RLC"
  with: "if cic = released then send bicc.RLC"
- system: OutgoingCall
  claim: BearerOutlastsTheRelease
  file: outgoing.md
  replace: "| else | call settle_circuit | NoCall"
  with: "| else | call settle_circuit; call free_bearer | ReleasingBearer"
- system: OutgoingCall
  claim: LegIsNotFreedEarly
  file: outgoing.md
  replace: "if cic in (released, cleared) then call free_bicc end"
  with: "call free_bicc"
- system: OutgoingCall
  claim: LegIsFreedWhenOver
  file: outgoing.md
  replace: "if circuit in (released, cleared) then call free_isup"
  with: "if circuit = released then call free_isup"
- system: IncomingCall
  claim: RepeatsAndAlertsAreSent
  file: incoming.md
  replace: "send isup.REL(again(circuit_rel, circuit_cause)); "
  with: ""
- system: IncomingCall
  claim: T1AndT5GuardRel
  file: incoming.md
  replace: "start T1_isup; start T5_isup"
  with: "start T1_isup"
- system: IncomingCall
  claim: T16AndT17GuardRsc
  file: incoming.md
  replace: "start T16_isup; start T17_isup"
  with: "start T17_isup"
- system: OutgoingCall
  claim: T35GuardsDigits
  file: outgoing.md
  replace: "circuit := free; start T35"
  with: "circuit := free"
- system: IncomingCall
  claim: FreeLegsHoldNothing
  file: incoming.md
  replace: "stop T7; stop T8; stop T35"
  with: "stop T7; stop T35"
- system: IncomingCall
  claim: NothingIsLeftBehind
  file: incoming.md
  replace: "through := false; used := absent; controlling := false; spare"
  with: "used := absent; controlling := false; spare"
- system: IncomingCall
  claim: NoCallEndsWithoutReason
  file: incoming.md
  replace: "call connect_if_due; if cic = busy then send bicc.COT end"
  with: "call abandon(CauseProtocolError)"
- system: OutgoingCall
  claim: PathIsDisconnectedAtOnce
  file: outgoing.md
  replace: "send bcf.DisconnectPath; call watch_bcf"
  with: "call watch_bcf"
- system: OutgoingCall
  claim: NeighboursLearnTheCause
  file: outgoing.md
  replace: "call abandon(NoRoute.cause)"
  with: "call abandon(CauseNormalUnspecified)"
- system: IncomingDisorder
  claim: ConfusedLegIsReset
  file: incoming.md
  replace: "call abandon(CauseProtocolError); call reset_bicc"
  with: "call abandon(CauseProtocolError)"
- system: IncomingDisorder
  claim: LostSeizureIsHandedOver
  file: incoming.md
  replace: "send management.LegYielded(side = bicc, call = IAM); call abandon"
  with: "call abandon"
- system: OutgoingCall
  claim: T7GuardsTheIam
  file: outgoing.md
  replace: "circuit := busy; start T7"
  with: "circuit := busy"
- system: OutgoingCall
  claim: T8GuardsTheCot
  file: outgoing.md
  replace: "cot_expected := true; start T8"
  with: "cot_expected := true"
- system: IncomingCall
  claim: ReleasesCanCollide
  file: incoming.md
  replace: "send bicc.REL(message); cic := releasing; cic_cause := message.cause; cic_rel := message; start T1_bicc; start T5_bicc"
  with: "cic := cleared"
- system: IncomingCall
  claim: ReleaseFreesEverything
  file: incoming.md
  replace: "| circuit in (releasing, resetting) | call stop_repeats_isup; call free_isup"
  with: "| circuit in (releasing, resetting) | call stop_repeats_isup"
# End to end
- system: EndToEnd
  claim: AlertingFollowsChecksAndBearer
  file: outgoing.md
  replace: "not cot_expected and bearer = up"
  with: "not cot_expected"
- system: EndToEnd
  claim: ReleaseReachesBothEnds
  file: outgoing.md
  replace: "| cic in (releasing, resetting) | call stop_repeats_bicc; cic := cleared; call free_bearer | ReleasingBearer"
  with: "| cic in (releasing, resetting) | call stop_repeats_bicc; call free_bicc | -"
- system: EndToEndChecked
  claim: AnswersEarlyIam
  file: outgoing.md
  replace: "call send_iam(previous_circuit); cot_owed := true;"
  with: "call send_iam(previous_circuit);"
- system: EndToEndChecked
  claim: AnswersCheckedCircuit
  file: outgoing.md
  replace: "stop T24; checking := false; call proceed"
  with: "stop T24; call proceed"
- system: EndToEndChecked
  claim: AnswersWithheldIam
  file: outgoing.md
  replace: "IAM(held with continuity = check)"
  with: "IAM(held with continuity = previous_circuit)"
- system: EndToEndVariants
  claim: AnswersForward
  file: outgoing.md
  replace: "if forwards then setup_indication else"
  with: "if forwards then bnc_success else"
- system: EndToEndVariants
  claim: AnswersForwardNotified
  file: outgoing.md
  replace: "m.bat.action = connected"
  with: "m.bat.action = switched"
- system: EndToEndVariants
  claim: AnswersBackward
  file: outgoing.md
  replace: "setup_indication else connect_indication"
  with: "setup_indication else setup_indication"
- system: EndToEndVariants
  claim: AnswersFastForward
  file: outgoing.md
  replace: "if tunnelled then bnc_success"
  with: "if tunnelled then setup_indication"
- system: EndToEndVariants
  claim: AnswersFastForwardNotified
  file: incoming.md
  replace: "if setup = fast_forward then send bcf.BearerData(bat = APM.bat) else"
  with: "if setup = fast_forward then notify := false else"
- system: EndToEndVariants
  claim: AnswersFastBackward
  file: incoming.md
  replace: "notify := setup = fast_backward"
  with: "notify := false"
- system: EndToEndVariants
  claim: AnswersDelayedForward
  file: incoming.md
  replace: "send bicc.APM(bat = BearerData.bat)"
  with: "ignore"
- system: EndToEndVariants
  claim: AnswersDelayedForwardNotified
  file: outgoing.md
  replace: "send bicc.APM(bat = BearerData.bat)"
  with: "ignore"
- system: EndToEndVariants
  claim: AnswersDelayedBackward
  file: outgoing.md
  replace: "forwards and ask_notification or setup = fast_backward"
  with: "forwards and ask_notification or setup in (fast_backward, delayed_backward)"
# A call that waits for a disconnection which it never asked for
- system: IncomingUnknowns
  claim: CallUnderWayTakesMessages
  file: incoming.md
  replace: "send bicc.CFN(CFN) | -"
  with: "send bicc.CFN(CFN) | Disconnecting"
# Reuse of a leg
- system: IncomingDisorder
  claim: ClearedLegTakesTheNextCall
  file: incoming.md
  replace: "call take_call(IAM); call notify_isup(IAM.unknown); call await_cot(IAM.continuity); start T_clearing | AwaitingLeg"
  with: "call send_rel_isup(own(CauseTemporaryFailure)) | -"
- system: OutgoingDisorder
  claim: ClearedLegTakesTheNextCall
  file: outgoing.md
  replace: "send management.LegYielded(side = bicc, call = IAM)"
  with: "call send_rel_bicc(own(CauseTemporaryFailure))"
- system: OutgoingDisorder
  claim: WaitingCallIsRoutedAtOnce
  file: outgoing.md
  replace: "send isup.RLC; call free_isup; call request_route | Routing"
  with: "send isup.RLC; call free_isup | -"
- system: OutgoingDisorder
  claim: NoCallWaitsForADeadLeg
  file: outgoing.md
  replace: "not active(T16_isup) or circuit in (faulty, rechecking)"
  with: "not active(T16_isup)"
- system: IncomingDisorder
  claim: PeersNextCallIsHandedOver
  file: incoming.md
  replace: "| cic = cleared | cic := yielded; send management.LegYielded(side = bicc, call = IAM)"
  with: "| cic = cleared | ignore"
- system: OutgoingDisorder
  claim: PeersNextCallIsHandedOver
  file: outgoing.md
  replace: "| circuit = free | send management.LegYielded(side = isup, call = IAM)"
  with: "| circuit = free | ignore"
- system: IncomingDisorder
  claim: LegIsFreedWhenOver
  file: incoming.md
  replace: "call stop_repeats_isup; send isup.RLC; call free_isup"
  with: "send isup.RLC"
- system: OutgoingDisorder
  claim: T1AndT5GuardRel
  file: outgoing.md
  replace: "call yield_to_reset; call free_bearer"
  with: "call free_bearer"
- system: IncomingDisorder
  claim: RelIsRepeatedAsSent
  file: incoming.md
  replace: "again(cic_rel, cic_cause)"
  with: "own(cic_cause)"
- system: IncomingDisorder
  claim: LegMessagesAreInTurn
  file: incoming.md
  replace: "DropLeg.side = isup | circuit := cleared"
  with: "DropLeg.side = isup | circuit := released"
# Timers that start too often, or not at all
- system: IncomingCall
  claim: RepeatsDoNotPutOffTheAlert
  file: incoming.md
  replace: "circuit_cause)); start T1_isup"
  with: "circuit_cause)); start T1_isup; start T5_isup"
- system: IncomingCall
  claim: RepeatsDoNotPutOffTheAlert
  file: incoming.md
  replace: "cic_cause)); start T1_bicc"
  with: "cic_cause)); start T1_bicc; start T5_bicc"
- system: OutgoingCall
  claim: RepeatsDoNotPutOffTheAlert
  file: outgoing.md
  replace: "circuit_cause)); start T1_isup"
  with: "circuit_cause)); start T1_isup; start T5_isup"
- system: OutgoingDisorder
  claim: RepeatsDoNotPutOffTheAlert
  file: outgoing.md
  replace: "| send bicc.RSC; start T16_bicc"
  with: "| send bicc.RSC; start T16_bicc; start T17_bicc"
- system: IncomingDisorder
  claim: T7AndT8StartOnlyWhenDue
  file: incoming.md
  replace: "start T7; spare := absent"
  with: "spare := absent"
- system: IncomingValues
  claim: T9GuardsTheAnswer
  file: incoming.md
  replace: "stop T9; call adapt"
  with: "call adapt"
- system: OutgoingValues
  claim: T6GuardsTheSuspension
  file: outgoing.md
  replace: "if RES.by_network then stop T6 end"
  with: "stop T6"
- system: IncomingValues
  claim: T9AndT6AreNotRestarted
  file: incoming.md
  replace: "m.by_network and not active(T6)"
  with: "m.by_network"
- system: OutgoingValues
  claim: T9AndT6ReleaseBothWays
  file: outgoing.md
  replace: "call abandon(CauseNoAnswer)"
  with: "call abandon(CauseTimerExpiry)"
# Fallback of a medium that allows none
- system: IncomingFallback
  claim: MediaGoForwardAsRouted
  file: incoming.md
  replace: "held.medium = preferred and"
  with: "held.medium in (preferred, unrestricted) and"
- system: OutgoingFallback
  claim: MediaGoForwardAsRouted
  file: outgoing.md
  replace: "held.medium = preferred and"
  with: "held.medium in (preferred, unrestricted) and"
# Content that does not arrive
- system: IncomingValues
  claim: IamArrives
  file: incoming.md
  replace: "bicc.IAM(held with"
  with: "bicc.IAM(held with gvns = absent,"
- system: IncomingValues
  claim: SamArrives
  file: incoming.md
  replace: "bicc.SAM(SAM with"
  with: "bicc.SAM(SAM with rest = absent,"
- system: IncomingValues
  claim: AcmArrives
  file: incoming.md
  replace: "ACM(ACM with"
  with: "ACM(ACM with notification = absent,"
- system: IncomingValues
  claim: CpgArrives
  file: incoming.md
  replace: "bicc.CPG(CPG with"
  with: "bicc.CPG(CPG with event = progress,"
- system: IncomingValues
  claim: ConArrives
  file: incoming.md
  replace: "CON(CON with"
  with: "CON(CON with gvns = absent,"
- system: IncomingValues
  claim: AnmArrives
  file: incoming.md
  replace: "ANM(ANM with"
  with: "ANM(ANM with called_status = absent,"
- system: IncomingValues
  claim: SusArrives
  file: incoming.md
  replace: "bicc.SUS(SUS with"
  with: "bicc.SUS(SUS with by_network = true,"
- system: IncomingValues
  claim: ResArrives
  file: incoming.md
  replace: "isup.RES(RES with"
  with: "isup.RES(RES with by_network = true,"
- system: IncomingValues
  claim: RelArrives
  file: incoming.md
  replace: "REL(m with unknown"
  with: "REL(m with location = here, unknown"
- system: IncomingUnknowns
  claim: ApmArrives
  file: incoming.md
  replace: "isup.APM(APM with"
  with: "isup.APM(APM with rest = absent,"
- system: IncomingValues
  claim: InrArrives
  file: incoming.md
  replace: "INR(INR with"
  with: "INR(INR with calling_wanted = true,"
- system: IncomingValues
  claim: InfArrives
  file: incoming.md
  replace: "INF(INF with"
  with: "INF(INF with calling = absent,"
- system: IncomingValues
  claim: IdrArrives
  file: incoming.md
  replace: "IDR(IDR with"
  with: "IDR(IDR with mcid_wanted = true,"
- system: IncomingValues
  claim: IrsArrives
  file: incoming.md
  replace: "IRS(IRS with"
  with: "IRS(IRS with holding_provided = false,"
- system: IncomingUnknowns
  claim: OtherMessageArrives
  file: incoming.md
  replace: "isup.OtherMessage(OtherMessage)"
  with: "isup.OtherMessage(OtherMessage with rest = absent)"
# What an intermediate exchange changes
- system: IncomingValues
  claim: HopCounterCountsDown
  file: incoming.md
  replace: "m.hop_counter - 1"
  with: "m.hop_counter"
- system: OutgoingValues
  claim: LastHopEndsTheCall
  file: outgoing.md
  replace: "m.hop_counter > 1"
  with: "m.hop_counter > 0"
- system: IncomingValues
  claim: DelayIsAdded
  file: incoming.md
  replace: "65535 else so_far + delay"
  with: "65535 else so_far"
- system: OutgoingValues
  claim: SatelliteIsCounted
  file: outgoing.md
  replace: "in (1, 2, 3) then 2"
  with: "= 1 then 2"
- system: IncomingValues
  claim: OneEchoDeviceIsAnnounced
  file: incoming.md
  replace: "held.medium in (speech, audio) and"
  with: "held.medium = speech and"
- system: IncomingValues
  claim: IepsCallNegotiatesNoCodec
  file: incoming.md
  replace: "if held.category = ieps then absent else BearerReserved"
  with: "BearerReserved"
- system: OutgoingValues
  claim: CongestionLevelStaysHere
  file: outgoing.md
  replace: "if present(m.congestion) then 0 else absent"
  with: "absent"
- system: IncomingValues
  claim: OwnCausesGiveOurLocation
  file: incoming.md
  replace: "REL(cause = cause, location = here)"
  with: "REL(cause = cause)"
- system: OutgoingIntoQ767
  claim: NothingUnknownEntersQ767
  file: outgoing.md
  replace: "held with unknown = absent, unpassable"
  with: "held with unpassable"
- system: OutgoingIntoQ767
  claim: UnpassableInstructionsAreObeyed
  file: outgoing.md
  replace: "if q767 then call notify_unpassable;"
  with: "if q767 then"
# The repeat attempt and the guard timers
- system: IncomingRepeats
  claim: LostLegIsTriedAgain
  file: incoming.md
  replace: "call back_off; call reset_bicc; start T_clearing"
  with: "call abandon(CauseProtocolError); call reset_bicc"
- system: OutgoingRepeats
  claim: RepeatIsMadeOnlyWhenDue
  file: outgoing.md
  replace: "repeat_attempt = true and not repeated"
  with: "repeat_attempt = true"
- system: IncomingRepeats
  claim: RepeatCarriesTheSameCall
  file: incoming.md
  replace: "then call fall_back end; call count_leg"
  with: "then call fall_back end; if present(spare) then spare := held end; call count_leg"
- system: OutgoingRepeats
  claim: FailedCircuitIsReported
  file: outgoing.md
  replace: "call alert(isup, check_failed); call back_off"
  with: "call back_off"
- system: IncomingRepeats
  claim: RepeatedCallCanBeAnswered
  file: incoming.md
  replace: "call settle_cic; call request_route | Routing"
  with: "call settle_cic; call abandon(CauseTemporaryFailure) | Disconnecting"
- system: OutgoingRepeats
  claim: RepeatLeavesNothingBehind
  file: outgoing.md
  replace: "spare := absent; repeated := false; q767"
  with: "spare := absent; q767"
- system: IncomingGuards
  claim: EveryWaitIsGuarded
  file: incoming.md
  replace: "send bcf.ReleaseBearer; call watch_bcf"
  with: "send bcf.ReleaseBearer"
- system: IncomingGuards
  claim: SilenceRaisesAnAlertFirst
  file: incoming.md
  replace: "call alert(isup, path_stuck); call settle_circuit | NoCall"
  with: "call settle_circuit; call alert(isup, path_stuck) | NoCall"
- system: OutgoingGuards
  claim: SilenceHoldsNoLeg
  file: outgoing.md
  replace: "call alert(bicc, bearer_stuck); call settle_cic"
  with: "call alert(bicc, bearer_stuck)"
# Faults that need two things at once: a fallback with echo control, and a location with a CFN
- system: IncomingValues
  claim: OneEchoDeviceIsAnnounced
  file: incoming.md
  replace: "if held.medium = preferred and not route.supports_fallback then call fall_back end; call count_leg(route); call control_echo"
  with: "call control_echo; if held.medium = preferred and not route.supports_fallback then call fall_back end; call count_leg(route)"
- system: IncomingUnknowns
  claim: SenderIsToldOfUnknowns
  file: incoming.md
  replace: "else CauseUnknownParameter, location = here,"
  with: "else CauseUnknownParameter,"
