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
  replace: " or traits[s].group /= traits[onChannel].group"
  with: ""
- system: NetworkOptions
  claim: BridgeGoesWithEitherCall
  file: network.md
  replace: "call dissolve(RemoteCleared.slot); "
  with: ""
- system: NetworkOptions
  claim: BridgeStaysOtherwise
  file: network.md
  replace: "asks(FACILITY, beginTPY) | call deny(FACILITY, interactionNotAllowed)"
  with: "asks(FACILITY, beginTPY) | send bridge.ReleaseBridge; call deny(FACILITY, interactionNotAllowed)"
- system: NetworkOptions
  claim: RequestIsAnswered
  file: network.md
  replace: "call deny(FACILITY, notSubscribed)"
  with: "ignore"
- system: NetworkOptions
  claim: AnswerEchoesRequest
  file: network.md
  replace: "call confirm(callX, invocation)"
  with: "call confirm(callY, invocation)"
- system: NetworkOptions
  claim: ResultIsTrue
  file: network.md
  replace: "call refuse(callX, invocation, resourceUnavailable)"
  with: "call confirm(callX, invocation)"
- system: NetworkInteractions
  claim: ErrorIsTrue
  file: network.md
  replace: "call deny(FACILITY, notAvailable)"
  with: "call deny(FACILITY, notSubscribed)"
- system: NetworkOptions
  claim: OtherServicesAreRespected
  file: network.md
  replace: "send user.SUSPEND_REJECT(slot = SUSPEND.slot, cause = causeFacilityRejected)"
  with: "send services.SUSPEND(SUSPEND)"
- system: NetworkInteractions
  claim: PartiesAreNotified
  file: network.md
  replace: "call announce(callX, n); call announce(callY, n)"
  with: "call announce(callX, n)"
- system: NetworkInteractions
  claim: NoOtherNotification
  file: network.md
  replace: "if traits[s].network /= nonISDN then"
  with: "if traits[s].network /= privateISDN then"
- system: NetworkInteractions
  claim: HoldingConferenceNotifiesNobody
  file: network.md
  replace: "if not member(s) then call tell(s, n) end"
  with: "call tell(s, n)"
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
  replace: "call deny(FACILITY, notAvailable)"
  with: "call deny(FACILITY, notAvailable); send resources.ReserveChannel"
- system: NetworkOptions
  claim: UserGetsWhatIsDue
  file: network.md
  replace: "d: DISCONNECT | send user.RELEASE(slot = d.slot);"
  with: "d: DISCONNECT |"
- system: NetworkOptions
  claim: RemotePartyGetsWhatIsDue
  file: network.md
  replace: "send remote.DISCONNECT(d); "
  with: ""
- system: NetworkInteractions
  claim: NetworkFreesSlot
  file: network.md
  replace: "call leave(s, noCall); send resources.CallEnded(slot = s)"
  with: "call leave(s, noCall)"
- system: NetworkOptions
  claim: NetworkSendsNothingElse
  file: network.md
  replace: "if live(NOTIFY.slot) then send user.NOTIFY(NOTIFY) end"
  with: "send user.NOTIFY(NOTIFY)"
- system: NetworkInteractions
  claim: NetworkEndsClean
  file: network.md
  replace: "call confirm(callX, invocation); invocation := absent;"
  with: "call confirm(callX, invocation);"
- system: NetworkThirdCall
  claim: ThirdCallIsReached
  file: network.md
  replace: "user.HOLD | onChannel = HOLD.slot"
  with: "user.HOLD | onChannel = HOLD.slot and not member(HOLD.slot)"
- system: Terminal
  claim: CommandIsObeyed
  file: user.md
  replace: "call hold(HoldCall.slot)"
  with: "ignore"
- system: Terminal
  claim: RequestIsProper
  file: user.md
  replace: "not busy and held(BeginConference.slot)"
  with: "not busy and live(BeginConference.slot)"
- system: Terminal
  claim: AnswerIsShown
  file: user.md
  replace: "send display.RequestRefused(error = FACILITY.component.error, problem = FACILITY.component.problem); "
  with: ""
- system: Terminal
  claim: DisplayIsTrue
  file: user.md
  replace: "problem = FACILITY.component.problem); call finish"
  with: "problem = FACILITY.component.problem); call unpair; call finish"
- system: Terminal
  claim: ConferenceEndsWithEitherCall
  file: user.md
  replace: "call dissolve(DISCONNECT.slot, autoRetrieve); "
  with: ""
- system: Terminal
  claim: RemainingCallIsRetrieved
  file: user.md
  replace: "call dissolve(ClearCall.slot, true)"
  with: "call dissolve(ClearCall.slot, false)"
- system: Terminal
  claim: OtherComponentsArePassedOn
  file: user.md
  replace: "send services.FACILITY(FACILITY)"
  with: "ignore"
- system: Terminal
  claim: NetworkGetsWhatIsDue
  file: user.md
  replace: "call disconnect(ClearCall(slot = callY)); "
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
  replace: "send bridge.ReleaseBridge; call confirm("
  with: "call confirm("
- system: Conference
  claim: SidesAgreeOnCalls
  file: user.md
  replace: "onChannel := requestCall; "
  with: ""
- system: Conference
  claim: EveryRequestEnds
  file: network.md
  replace: "call refuse(callX, invocation, resourceUnavailable); "
  with: ""
- system: Conference
  claim: ConferenceIsReached
  file: user.md
  replace: "call ask(beginTPY,"
  with: "call ask(endTPY,"
- system: Conference
  claim: ConferenceCanBeHeld
  file: user.md
  replace: "not busy and onChannel = HoldCall.slot"
  with: "not busy and onChannel = HoldCall.slot and not member(HoldCall.slot)"
- system: BothSides
  claim: FirstCallIsFreed
  file: network.md
  replace: "phase[DISCONNECT.slot] := releasing; send user.RELEASE(slot = DISCONNECT.slot)"
  with: "phase[DISCONNECT.slot] := releasing"
- system: BothSides
  claim: SecondCallIsFreed
  file: user.md
  replace: "s: CallSlot | send network.RELEASE(slot = s); call leave"
  with: "s: CallSlot | call leave"
- system: BothSides
  claim: AllCanBeFreed
  file: network.md
  replace: "s: CallSlot | send bridge.ReleaseBridge; call announce("
  with: "s: CallSlot | call announce("
- system: Conference
  claim: PrivateTalkIsReached
  file: user.md
  replace: "not busy and member(TalkPrivately.slot)"
  with: "not busy and member(TalkPrivately.slot) and onChannel = TalkPrivately.slot"
- system: BothSides
  claim: PrivateTalkFollows
  file: user.md
  replace: "call hold(onChannel) else"
  with: "call retrieve(wanted); wanted := absent else"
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
