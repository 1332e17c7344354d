- system: NetworkOptions
  claim: BridgeNeedsTwoAnsweredCalls
  file: network.md
  replace: " and phase[onChannel] = answered"
  with: ""
- system: NetworkOptions
  claim: BridgeNeedsRequestOnHeldCall
  file: network.md
  replace: "SeizeBridge(held = callX, active = callY)"
  with: "SeizeBridge(held = callY, active = callX)"
- system: NetworkInteractions
  claim: BridgeRespectsInteractions
  file: network.md
  replace: " or traits[x].group /= traits[onChannel].group"
  with: ""
- system: NetworkOptions
  claim: BridgeGoesWithEitherCall
  file: network.md
  replace: "call releaseThreeWay(RemoteCleared.slot); "
  with: ""
- system: NetworkOptions
  claim: BridgeStaysOtherwise
  file: network.md
  replace: "beginTPYInvoke(FACILITY) | call answerWithError(FACILITY, interactionNotAllowed)"
  with: "beginTPYInvoke(FACILITY) | send bridge.ReleaseBridge; call answerWithError(FACILITY, interactionNotAllowed)"
- system: NetworkOptions
  claim: RequestIsAnswered
  file: network.md
  replace: "call answerWithError(FACILITY, notSubscribed)"
  with: "ignore"
- system: NetworkOptions
  claim: AnswerEchoesRequest
  file: network.md
  replace: "call sendResult(callX, invocation)"
  with: "call sendResult(callY, invocation)"
- system: NetworkOptions
  claim: ResultIsTrue
  file: network.md
  replace: "call sendError(callX, invocation, resourceUnavailable)"
  with: "call sendResult(callX, invocation)"
- system: NetworkInteractions
  claim: ErrorIsTrue
  file: network.md
  replace: "call answerWithError(FACILITY, notAvailable)"
  with: "call answerWithError(FACILITY, notSubscribed)"
- system: NetworkOptions
  claim: OtherServicesAreRespected
  file: network.md
  replace: "send user.SUSPEND_REJECT(slot = SUSPEND.slot, cause = causeFacilityRejected)"
  with: "send services.SUSPEND(SUSPEND)"
- system: NetworkInteractions
  claim: PartiesAreNotified
  file: network.md
  replace: "call notifyAsOption(callX, n); call notifyAsOption(callY, n)"
  with: "call notifyAsOption(callX, n)"
- system: NetworkInteractions
  claim: NoOtherNotification
  file: network.md
  replace: "if traits[s].network /= nonISDN then"
  with: "if traits[s].network /= privateISDN then"
- system: NetworkInteractions
  claim: HoldingConferenceNotifiesNobody
  file: network.md
  replace: "if not inThreeWay(s) then call notify(s, n) end"
  with: "call notify(s, n)"
- system: NetworkInteractions
  claim: ChannelFollowsActiveCall
  file: network.md
  replace: "onChannel := absent; send resources.ReserveChannel;"
  with: "onChannel := absent;"
- system: NetworkInteractions
  claim: ChannelIsKeptForHeldCall
  file: network.md
  replace: "then send resources.ReserveChannel end"
  with: "then send resources.ReleaseChannel end"
- system: NetworkInteractions
  claim: NothingLeaks
  file: network.md
  replace: "then send resources.ReleaseChannel else"
  with: "then send resources.ReserveChannel else"
- system: NetworkInteractions
  claim: RefusalChangesNothing
  file: network.md
  replace: "call answerWithError(FACILITY, notAvailable)"
  with: "call answerWithError(FACILITY, notAvailable); send resources.ReserveChannel"
- system: NetworkOptions
  claim: UserGetsWhatIsDue
  file: network.md
  replace: "d: DISCONNECT | call sendRelease(d.slot, absent);"
  with: "d: DISCONNECT |"
- system: NetworkOptions
  claim: RemotePartyGetsWhatIsDue
  file: network.md
  replace: "; send remote.DISCONNECT(d)"
  with: ""
- system: NetworkInteractions
  claim: NetworkFreesSlot
  file: network.md
  replace: "call enter(s, noCall); send resources.CallEnded(slot = s)"
  with: "call enter(s, noCall)"
- system: NetworkOptions
  claim: NetworkSendsNothingElse
  file: network.md
  replace: "if live(NOTIFY.slot) then send user.NOTIFY(NOTIFY) end"
  with: "send user.NOTIFY(NOTIFY)"
- system: NetworkInteractions
  claim: NetworkEndsClean
  file: network.md
  replace: "call sendResult(callX, invocation); invocation := absent;"
  with: "call sendResult(callX, invocation);"
- system: NetworkThirdCall
  claim: ThirdCallIsReached
  file: network.md
  replace: "user.HOLD | onChannel = HOLD.slot"
  with: "user.HOLD | onChannel = HOLD.slot and not inThreeWay(HOLD.slot)"
- system: Terminal
  claim: CommandIsObeyed
  file: user.md
  replace: "call sendHold(HoldCall.slot)"
  with: "ignore"
- system: Terminal
  claim: RequestIsProper
  file: user.md
  replace: "not requestPending and held(BeginConference.slot)"
  with: "not requestPending and live(BeginConference.slot)"
- system: Terminal
  claim: AnswerIsShown
  file: user.md
  replace: "send display.RequestRefused(error = FACILITY.component.error, problem = FACILITY.component.problem); "
  with: ""
- system: Terminal
  claim: DisplayIsTrue
  file: user.md
  replace: "problem = FACILITY.component.problem); call requestDone"
  with: "problem = FACILITY.component.problem); call forgetThreeWay; call requestDone"
- system: Terminal
  claim: ConferenceEndsWithEitherCall
  file: user.md
  replace: "call leaveThreeWay(DISCONNECT.slot, autoRetrieve); "
  with: ""
- system: Terminal
  claim: RemainingCallIsRetrieved
  file: user.md
  replace: "call leaveThreeWay(ClearCall.slot, true)"
  with: "call leaveThreeWay(ClearCall.slot, false)"
- system: Terminal
  claim: OtherComponentsArePassedOn
  file: user.md
  replace: "send services.FACILITY(FACILITY)"
  with: "ignore"
- system: Terminal
  claim: NetworkGetsWhatIsDue
  file: user.md
  replace: "call sendDisconnect(ClearCall(slot = callY)); "
  with: ""
- system: Terminal
  claim: MessagesAreHandedOn
  file: user.md
  replace: "send services.NOTIFY(NOTIFY)"
  with: "ignore"
- system: Terminal
  claim: TerminalFreesSlot
  file: user.md
  replace: "send display.CallEnded(slot = s); "
  with: ""
- system: Terminal
  claim: TerminalSendsNothingElse
  file: user.md
  replace: "if phase[DISCONNECT.slot] = noCall then call unknownCall(DISCONNECT.slot) end"
  with: "call unknownCall(DISCONNECT.slot)"
- system: Terminal
  claim: TerminalEndsClean
  file: user.md
  replace: "request := absent; requestCall := absent;"
  with: "request := absent;"
- system: Conference
  claim: SidesAgreeOnConference
  file: network.md
  replace: "send bridge.ReleaseBridge; call sendResult("
  with: "call sendResult("
- system: Conference
  claim: SidesAgreeOnCalls
  file: user.md
  replace: "onChannel := requestCall; "
  with: ""
- system: Conference
  claim: EveryRequestEnds
  file: network.md
  replace: "call sendError(callX, invocation, resourceUnavailable); "
  with: ""
- system: Conference
  claim: ConferenceIsReached
  file: user.md
  replace: "call sendInvoke(beginTPY,"
  with: "call sendInvoke(endTPY,"
- system: Conference
  claim: ConferenceCanBeHeld
  file: user.md
  replace: "not requestPending and onChannel = HoldCall.slot"
  with: "not requestPending and onChannel = HoldCall.slot and not inThreeWay(HoldCall.slot)"
- system: BothSides
  claim: FirstCallIsFreed
  file: network.md
  replace: "call sendRelease(DISCONNECT.slot, absent)"
  with: "call enter(DISCONNECT.slot, releasing)"
- system: BothSides
  claim: SecondCallIsFreed
  file: user.md
  replace: "send network.RELEASE(slot = s, cause = cause); call enter"
  with: "call enter"
- system: BothSides
  claim: AllCanBeFreed
  file: network.md
  replace: "leaving: CallSlot | send bridge.ReleaseBridge; call notifyAsOption("
  with: "leaving: CallSlot | call notifyAsOption("
- system: Conference
  claim: PrivateTalkIsReached
  file: user.md
  replace: "not requestPending and inThreeWay(TalkPrivately.slot)"
  with: "not requestPending and inThreeWay(TalkPrivately.slot) and onChannel = TalkPrivately.slot"
- system: BothSides
  claim: PrivateTalkFollows
  file: user.md
  replace: "call sendHold(onChannel) else"
  with: "call sendRetrieve(wanted); wanted := absent else"
- system: NetworkOptions
  claim: NetworkSendsNothingElse
  file: network.md
  replace: "send remote.DISCONNECT(d)"
  with: "send remote.DISCONNECT(slot = d.slot, cause = d.cause)"
- system: NetworkOptions
  claim: NetworkSendsNothingElse
  file: network.md
  replace: "send user.NOTIFY(NOTIFY)"
  with: "send user.NOTIFY(slot = NOTIFY.slot)"
- system: NetworkOptions
  claim: ChannelIsKeptUntilClearingEnds
  file: network.md
  replace: "if phase = [all noCall] then"
  with: "if not (live(0) or live(1) or live(2)) then"
- system: NetworkOptions
  claim: NetworkSendsNothingElse
  file: network.md
  replace: "call disconnectUser(DISCONNECT(slot = NewCall.slot, cause = causeNoChannel))"
  with: "send user.RELEASE_COMPLETE(slot = NewCall.slot, cause = causeNoChannel); send resources.CallEnded(slot = NewCall.slot)"
- system: NetworkOptions
  claim: BridgeGoesWithEitherCall
  file: network.md
  replace: "| Seizing | * |"
  with: "| Seizing | control.CallWithdrawn, control.RemoteCleared | | ignore | - | | |\n| Seizing | * |"
- system: NetworkOptions
  claim: OtherServicesAreRespected
  file: network.md
  replace: "send services.SUSPEND(SUSPEND)"
  with: "send services.SUSPEND(slot = SUSPEND.slot)"
- system: NetworkOptions
  claim: OtherServicesAreRespected
  file: network.md
  replace: "send services.FACILITY(FACILITY)"
  with: "send services.FACILITY(FACILITY with rest = absent)"
- system: NetworkOptions
  claim: NotificationArrivesWhole
  file: network.md
  replace: "send remote.NOTIFY(NOTIFY)"
  with: "send remote.NOTIFY(NOTIFY with rest = absent)"
- system: TerminalContents
  claim: TerminalSendsNothingElse
  file: user.md
  replace: "send services.NOTIFY(NOTIFY)"
  with: "send services.NOTIFY(NOTIFY with rest = absent)"
- system: TerminalContents
  claim: OtherComponentsArePassedOn
  file: user.md
  replace: "send services.FACILITY(FACILITY)"
  with: "send services.FACILITY(FACILITY with rest = absent)"
- system: LossyClearing
  claim: NetworkT305GuardsDisconnect
  file: network.md
  replace: "start T305_2"
  with: "start T305_1"
- system: LossyClearing
  claim: NetworkT308GuardsRelease
  file: network.md
  replace: "; stop T308_1"
  with: ""
- system: LossyClearing
  claim: NetworkRepeatsReleaseOnce
  file: network.md
  replace: "clearingCause[d.slot] := d.cause;"
  with: ""
- system: NetworkWithTimers
  claim: NetworkStartsTimersWithMessages
  file: network.md
  replace: "else | call rejectIfUnknown(DISCONNECT.slot)"
  with: "else | call rejectIfUnknown(DISCONNECT.slot); if runsTimers = true and phase[DISCONNECT.slot] = releasing then call startT308(DISCONNECT.slot) end"
- system: LossyClearing
  claim: TerminalT305GuardsDisconnect
  file: user.md
  replace: "stop T305_0;"
  with: ""
- system: LossyClearing
  claim: TerminalT308GuardsRelease
  file: user.md
  replace: "start T308_2"
  with: "start T305_2"
- system: LossyClearing
  claim: TerminalT313GuardsConnect
  file: user.md
  replace: "call stopTimers(CONNECT_ACKNOWLEDGE.slot);"
  with: ""
- system: LossyClearing
  claim: TerminalRepeatsReleaseOnce
  file: user.md
  replace: "; repeated[s] := true"
  with: ""
- system: TerminalWithTimers
  claim: TerminalStartsTimersWithMessages
  file: user.md
  replace: "if phase[CallAccepted.slot] = noCall then"
  with: "if phase[CallAccepted.slot] in (noCall, connecting) then"
- system: LossyClearing
  claim: NetworkClearsInTime
  file: network.md
  replace: "T308_0 | 4s"
  with: "T308_0 | 30s"
- system: LossyClearing
  claim: TerminalClearsInTime
  file: user.md
  replace: "T305_1 | 30s"
  with: "T305_1 | 30min"
- system: LossyClearing
  claim: AnswerIsSettledInTime
  file: user.md
  replace: "T313_2 | 4s"
  with: "T313_2 | 40s"
- system: TimelyClearing
  claim: TimelyPeerIsNotTimedOut
  file: network.md
  replace: "T308_0 | 4s"
  with: "T308_0 | 4ms"
- system: NetworkOptions
  claim: NetworkSendsNothingElse
  file: network.md
  replace: "if runsTimers = true then clearingCause[s]"
  with: "if runsTimers /= false then clearingCause[s]"
- system: Terminal
  claim: TerminalSendsNothingElse
  file: user.md
  replace: "if runsTimers = true then call startT313"
  with: "if runsTimers /= false then call startT313"
