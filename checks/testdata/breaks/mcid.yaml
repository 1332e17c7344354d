- system: ControlAlone
  claim: RecordHoldsWhatWasReceived
  file: fe3.md
  replace: "r.reference = current and present(r.identity)"
  with: "present(current) and present(r.identity)"
- system: ControlAlone
  claim: RecordOnlyForSubscriber
  file: fe3.md
  replace: "not subscribed | if mustAsk(BasicSetup) then"
  with: "not subscribed | if present(BasicSetup.calling) then send printer.McidRecord(BasicSetup with automatic = true) else if mustAsk(BasicSetup) then"
- system: ControlAlone
  claim: RecordOnlyWhenDue
  file: fe3.md
  replace: "if automatic then send printer"
  with: "if automatic or answerAfterClear then send printer"
- system: ControlAlone
  claim: RecordIsMade
  file: fe3.md
  replace: "call registerUnasked; call retain"
  with: "call retain"
- system: ControlAlone
  claim: ConfirmationMeansRecord
  file: fe3.md
  replace: "call fail(McidRequest, identityUnknown)"
  with: "send served.McidResponse(McidRequest)"
- system: ControlAlone
  claim: FailureIsTrue
  file: fe3.md
  replace: "call register(McidRequest); call letGo"
  with: "call fail(McidRequest, wrongCallState); call letGo"
- system: ControlAlone
  claim: RequestIsAnsweredOnce
  file: fe3.md
  replace: "call fail(McidRequest, identityUnknown)"
  with: "ignore"
- system: ControlAlone
  claim: AsksWhenIdentityIsMissing
  file: fe3.md
  replace: "asking = askForSubscribers and subscribed"
  with: "asking = askForSubscribers"
- system: ControlAlone
  claim: BasicCallIsToldWhatToDo
  file: fe3.md
  replace: "call register(McidRequest); call letGo"
  with: "call register(McidRequest); call reset"
- system: ControlAlone
  claim: IdentityIsKeptWhileTmcid1Runs
  file: fe3.md
  replace: "start Tmcid1; call order"
  with: "start Tmcid1; identity.networkNumber := called; call order"
- system: ControlAlone
  claim: Tmcid1RunsAfterCallerClears
  file: fe3.md
  replace: "stop Tmcid1; stop Tmcid2;"
  with: "stop Tmcid2;"
- system: ControlAlone
  claim: Tmcid2RunsWhileAsking
  file: fe3.md
  replace: "stop Tmcid2; identity := r.identity"
  with: "identity := r.identity"
- system: ControlAlone
  claim: Tmcid3RunsWhileRingingOn
  file: fe3.md
  replace: "stop Tmcid3; call retain"
  with: "call retain"
- system: ControlAlone
  claim: NothingOutlivesTheCall
  file: fe3.md
  replace: "identity := absent; invoked := false"
  with: "invoked := false"
- system: ControlAlone
  claim: IdentityIsRetained
  file: fe3.md
  replace: "send basic.McidOrder(reference = current, step = step)"
  with: "send basic.McidOrder(reference = current, step = releaseCall)"
- system: ControlAlone
  claim: RingingGoesOn
  file: fe3.md
  replace: "send basic.McidOrder(reference = current, step = step)"
  with: "send basic.McidOrder(reference = current, step = releaseCall)"
- system: Unsubscribed
  claim: AgentRelaysFaithfully
  file: fe1.md
  replace: "send user.McidFailure(McidFailure)"
  with: "send user.McidResponse(McidFailure)"
- system: Unsubscribed
  claim: OriginAnswersEachRequest
  file: fe4.md
  replace: "(IdentityGathered with reference = current)"
  with: "(reference = current)"
- system: Unsubscribed
  claim: OriginKeepsNothing
  file: fe4.md
  replace: "; current := absent"
  with: ""
- system: Unsubscribed
  claim: BasicCallPassesEverythingOn
  file: annex.md
  replace: "send calling.BasicAnswer; if implemented then send mcid.BasicAnswer end"
  with: "send calling.BasicAnswer"
- system: Unsubscribed
  claim: BasicCallWaitsForControl
  file: annex.md
  replace: "call callerClears | Waiting"
  with: "call callerClears; send called.BasicRelease | ClearingCalled"
- system: Unsubscribed
  claim: BasicCallKeepsNothing
  file: annex.md
  replace: "presented(setup)); setup := absent"
  with: "presented(setup))"
- system: PrivateExchangeAlone
  claim: PrivateExchangeRelaysFaithfully
  file: fe2.md
  replace: "send rb.McidRequest(McidRequest)"
  with: "send rb.McidRequest(McidRequest with called = absent)"
- system: PrivateExchangeAlone
  claim: PrivateExchangePassesEverythingOn
  file: fe2.md
  replace: "send rb.CalledPartyCleared(reference = current); "
  with: ""
- system: PrivateExchangeAlone
  claim: PrivateExchangeDelaysClearing
  file: fe2.md
  replace: "delaysRelease | call delay | DelayingReleased"
  with: "delaysRelease | send network.BasicReleased; call clearExtension | ClearingExtension"
- system: PrivateExchangeAlone
  claim: Tmcid1RunsWhileDelaying
  file: fe2.md
  replace: "stop Tmcid1; send rb."
  with: "send rb."
- system: PrivateExchangeAlone
  claim: PrivateExchangeKeepsNothing
  file: fe2.md
  replace: "send extension.BasicRelease; current := absent"
  with: "send extension.BasicRelease"
- system: PrivateExchangeAlone
  claim: AccessIsFreed
  file: fe2.md
  replace: "start Tmcid1; "
  with: ""
- system: PrivateExchangeAlone
  claim: ExtensionIsFreed
  file: fe2.md
  replace: "ClearingExtension | extension.BasicRelease, extension.BasicReleased | | Idle"
  with: "ClearingExtension | extension.BasicRelease, extension.BasicReleased | | -"
- system: Scenario1TwoCalls
  claim: RecordNamesThisCaller
  file: fe3.md
  replace: "r.reference = current and present(r.identity)"
  with: "present(current) and present(r.identity)"
- system: Scenario1
  claim: UserIsToldOnlyOfRealRecords
  file: fe3.md
  replace: "call fail(McidRequest, identityUnknown)"
  with: "send served.McidResponse(McidRequest)"
- system: Unsubscribed
  claim: EveryRequestIsAnswered
  file: fe1.md
  replace: "send user.McidFailure(McidFailure)"
  with: "ignore"
- system: Scenario1
  claim: EveryCallIsOfferedOrCleared
  file: fe3.md
  replace: "start Tmcid2 | AwaitingInfo"
  with: "stop Tmcid2 | AwaitingInfo"
- system: Scenario2
  claim: CallerClearingEndsCall
  file: fe3.md
  replace: "start Tmcid1; call order"
  with: "call order"
- system: Unsubscribed
  claim: UserClearingEndsCall
  file: annex.md
  replace: "call calledClears; send calling.BasicRelease"
  with: "call calledClears"
- system: Scenario2
  claim: CallerIsRecorded
  file: annex.md
  replace: "send mcid.BasicSetup(BasicSetup)"
  with: "send mcid.BasicSetup(BasicSetup); send mcid.CalledPartyCleared(BasicSetup)"
- system: Scenario2
  claim: LocalCallerIsIdentified
  file: fe4.md
  replace: "(IdentityGathered with reference = current)"
  with: "(reference = current)"
- system: Scenario1
  claim: DepartedCallerIsRecorded
  file: fe3.md
  replace: "call register(McidRequest); call letGo"
  with: "call fail(McidRequest, wrongCallState); call letGo"
- system: PrivateExchangeAlone
  claim: DelayIsNotExtended
  file: fe2.md
  replace: "delaysRelease | | DelayingReleased"
  with: "delaysRelease | start Tmcid1 | DelayingReleased"
- system: PrivateExchangeAlone
  claim: unexpected
  file: fe2.md
  replace: "DelayingReleased | network.BasicRelease | | ignore"
  with: "DelayingReleased | network.BasicDisconnect | | ignore"
- system: Unsubscribed
  claim: RestrictedNumberIsNotPresented
  file: annex.md
  replace: "(BasicSetup with calling = presented(BasicSetup))"
  with: "(BasicSetup)"
- system: Unsubscribed
  claim: RestrictedNumberIsNotPresented
  file: annex.md
  replace: "(setup with calling = presented(setup))"
  with: "(setup)"
- system: ControlAlone
  claim: Tmcid1StartsOnce
  file: fe3.md
  replace: "else | call fail(McidRequest, if"
  with: "else | if active(Tmcid1) then start Tmcid1 end; call fail(McidRequest, if"
- system: ControlAlone
  claim: Tmcid2StartsOnce
  file: fe3.md
  replace: "then stop Tmcid2 end"
  with: "then stop Tmcid2 else if active(Tmcid2) then start Tmcid2 end"
- system: ControlAlone
  claim: Tmcid3StartsOnce
  file: fe3.md
  replace: "else | call fail(McidRequest, if"
  with: "else | if active(Tmcid3) then start Tmcid3 end; call fail(McidRequest, if"
- system: EveryIdentity
  claim: WholeIdentityIsRecorded
  file: annex.md
  replace: "send mcid.BasicSetup(BasicSetup)"
  with: "send mcid.BasicSetup(BasicSetup with calling = if present(BasicSetup.calling) then McidIdentity(BasicSetup.calling with restricted = false) else absent)"
- system: EveryIdentity
  claim: CalledNumberIsRecorded
  file: fe1.md
  replace: "send rc.McidRequest(McidRequest)"
  with: "send rc.McidRequest(reference = McidRequest.reference)"
- system: Deadlines
  claim: TimelyRequestIsRecorded
  file: fe3.md
  replace: "call register(McidRequest); invoked := true"
  with: "call fail(McidRequest, wrongCallState)"
- system: Deadlines
  claim: UserHasTimeToAsk
  file: fe3.md
  replace: "30s..60s"
  with: "12s..15s"
- system: Deadlines
  claim: SetupIsHeldBriefly
  file: fe3.md
  replace: "12s..15s"
  with: "30s..60s"
- system: Deadlines
  claim: LineIsFreedInTime
  file: fe3.md
  replace: "5s..120s"
  with: "5min..120min"
- system: InTime
  claim: SlowIdentityIsAwaited
  file: fe3.md
  replace: "12s..15s"
  with: "12ms..15ms"
- system: InTime
  claim: QuickAnswerIsAwaited
  file: fe3.md
  replace: "5s..120s"
  with: "5ms..120ms"
- system: InTimeBehindExchange
  claim: ReleaseIsAnsweredInTime
  file: fe2.md
  replace: "promptRelease /= true"
  with: "promptRelease /= false"
- system: InTimeBehindExchange
  claim: DisconnectIsAnsweredInTime
  file: fe2.md
  replace: "| 30s |"
  with: "| 30min |"
- system: InTimeBehindExchange
  claim: UserHasTimeToAsk
  file: fe2.md
  replace: "| 30s |"
  with: "| 4s |"
