# One wrong edit for each claim of spec/gvns. The claim must fail once it is made.
- system: FE4Alone
  claim: FE4ComesToRest
  file: fe4.md
  replace: "call translate | TranslatingForFE2"
  with: "| TranslatingForFE2"
- system: FE4Alone
  claim: FE4Screens
  file: fe4.md
  replace: "send data.ScreenIncoming(Enquiry3) | ScreeningForFE3"
  with: "call translate | TranslatingForFE3"
- system: FE4Alone
  claim: FE4AsksAboutThisCall
  file: fe4.md
  replace: "send data.ScreenIncoming(Enquiry2)"
  with: "send data.ScreenIncoming(Enquiry2 with code = absent)"
- system: FE4Alone
  claim: FE4AnswersFromItsData
  file: fe4.md
  replace: "send rd.Enquiry3Response(Translated)"
  with: "send rd.Enquiry3Response(Translated with alternative = absent)"
- system: FE4Alone
  claim: Enquiry2IsAnswered
  file: fe4.md
  replace: "call translate | TranslatingForFE2"
  with: "| TranslatingForFE2"
- system: FE4Alone
  claim: Enquiry3IsAnswered
  file: fe4.md
  replace: "call translate | TranslatingForFE3"
  with: "| TranslatingForFE3"
- system: FE4Alone
  claim: FE4KeepsNothing
  file: fe4.md
  replace: "send data.Translate(question); question := absent"
  with: "send data.Translate(question)"
- system: FE5Alone
  claim: CallCrossesTransit
  file: fe5.md
  replace: "send up.GvnsInform1Response(GvnsInform1Response)"
  with: "ignore"
- system: FE5Alone
  claim: FE5ComesToRest
  file: fe5.md
  replace: "send up.GvnsReleased; request := absent"
  with: "request := absent"
- system: FE5Alone
  claim: TransitChangesOnlyGroup
  file: fe5.md
  replace: "group = TransitFound.group, transit = false"
  with: "group = TransitFound.group, transit = false, alternative = absent"
- system: FE5Alone
  claim: CompletionGoesBack
  file: fe5.md
  replace: "up.GvnsInform1Response(GvnsInform1Response)"
  with: "up.GvnsInform1Response(GvnsInform1Response with access = absent)"
- system: FE5Alone
  claim: FE5PassesReleaseOn
  file: fe5.md
  replace: "send up.GvnsRelease(GvnsRelease)"
  with: "send up.GvnsRelease"
- system: FE5Alone
  claim: FE5KeepsNothing
  file: fe5.md
  replace: "send up.GvnsReleased; request := absent"
  with: "send up.GvnsReleased"
- system: FE2Alone
  claim: ReentryAuthorises
  file: fe2.md
  replace: "| asked < attempts"
  with: "| asked = 0"
- system: FE2Alone
  claim: AdmittedAndScreened
  file: fe2.md
  replace: "send data.ScreenOutgoing(group = group, line = enquiry.line, dialled = enquiry.dialled) | Screening"
  with: "send rb.Enquiry2(group = group, dialled = enquiry.dialled) | Consulting"
- system: FE2Alone
  claim: FE2AsksAboutThisCall
  file: fe2.md
  replace: "dialled = enquiry.dialled, code = code)"
  with: "dialled = enquiry.dialled)"
- system: FE2Alone
  claim: AttemptsAreLimited
  file: fe2.md
  replace: "| asked < attempts"
  with: "| asked <= attempts"
- system: FE2Alone
  claim: FE2AnswersFromItsData
  file: fe2.md
  replace: "transit = allowed.transit"
  with: "transit = false"
- system: FE2Alone
  claim: FE2SendsMandatory
  file: fe2.md
  replace: "r with group = group, "
  with: "r with "
- system: FE2Alone
  claim: RbOnlyInTypeC
  file: fe2.md
  replace: "send data.Translate(group = group, dialled = enquiry.dialled) | Translating"
  with: "send rb.Enquiry2(group = group, dialled = enquiry.dialled, code = code) | Consulting"
- system: FE2Alone
  claim: TypeCAsksFE4
  file: fe2.md
  replace: "send rb.Enquiry2(group = group, dialled = enquiry.dialled, code = code) | Consulting"
  with: "send data.Translate(group = group, dialled = enquiry.dialled) | Translating"
- system: FE2Alone
  claim: Enquiry1IsAnswered
  file: fe2.md
  replace: "call reject(unauthorised)"
  with: "call forget"
- system: FE2Alone
  claim: FE2KeepsNothing
  file: fe2.md
  replace: "enquiry := absent; code := absent"
  with: "enquiry := absent"
- system: FE3Alone
  claim: AlternativeAnswers
  file: fe3.md
  replace: "| OfferBusy.dedicated and (present(alternative) or present(OfferBusy.alternative))"
  with: "| false"
- system: FE3Alone
  claim: FE3ComesToRest
  file: fe3.md
  replace: "send ra.GvnsReleased; call forget"
  with: "call forget"
- system: FE3Alone
  claim: RdOnlyInTypeB
  file: fe3.md
  replace: "call offer(GvnsInform1.terminating) | Offering"
  with: "send rd.Enquiry3(GvnsInform1) | Enquiring"
- system: FE3Alone
  claim: TypeBAsksFE4
  file: fe3.md
  replace: "send rd.Enquiry3(GvnsInform1) | Enquiring"
  with: "call offer(GvnsInform1.terminating) | Offering"
- system: FE3Alone
  claim: Enquiry3IsThisCall
  file: fe3.md
  replace: "rd.Enquiry3(GvnsInform1)"
  with: "rd.Enquiry3(GvnsInform1 with group = absent)"
- system: FE3Alone
  claim: AlternativeOnlyWhenBusy
  file: fe3.md
  replace: "call offer(GvnsInform1.terminating)"
  with: "call offer(if present(alternative) then alternative else GvnsInform1.terminating)"
- system: FE3Alone
  claim: CallIsOffered
  file: fe3.md
  replace: "; call offer(Enquiry3Response.terminating)"
  with: ""
- system: FE3Alone
  claim: CompletionIsReported
  file: fe3.md
  replace: "if reports_alternative then alternative else absent"
  with: "absent"
- system: FE3Alone
  claim: FE3PassesReleaseOn
  file: fe3.md
  replace: "send user.GvnsRelease(GvnsRelease)"
  with: "send user.GvnsRelease"
- system: FE3Alone
  claim: FE3KeepsNothing
  file: fe3.md
  replace: "routing := absent; alternative := absent"
  with: "routing := absent"
- system: FE1Identities
  claim: NextCallKeepsCode
  file: fe1.md
  replace: "| Active | user.NextCall | | send ra.GvnsRelease; send data.Recognise(line = line, digits = NextCall.digits) | Switching"
  with: "| Active | user.NextCall | | ignore | -"
- system: FE1Alone
  claim: FE1ComesToRest
  file: fe1.md
  replace: "send user.GvnsReleased; send rc.RequestInformationResponse(rejection = abandoned)"
  with: "send user.GvnsReleased"
- system: FE1Alone
  claim: OnlySubscribersEnquire
  file: fe1.md
  replace: "call release_caller(DataRefused.reason) | ReleasingCaller"
  with: "send rc.Enquiry1(line = line, service = service) | Enquiring"
- system: FE1Alone
  claim: Enquiry1IsThisCall
  file: fe1.md
  replace: "rc.Enquiry1(line = line, "
  with: "rc.Enquiry1("
- system: FE1Alone
  claim: RoutedAsFE2Says
  file: fe1.md
  replace: "service = service, originating_provider = provider"
  with: "service = service, originating_provider = r.terminating_provider"
- system: FE1Alone
  claim: CallIsRecorded
  file: fe1.md
  replace: "call record_rejection(why); call release_caller(why)"
  with: "call release_caller(why)"
- system: FE1Alone
  claim: CallerLearnsOutcome
  file: fe1.md
  replace: "call release_caller(GvnsRelease.reason)"
  with: "call release_caller(normal_clearing)"
- system: FE1Alone
  claim: FE1KeepsNothing
  file: fe1.md
  replace: "line := absent; code := absent"
  with: "line := absent"
- system: FE1Alone
  claim: CodeIsTheCallers
  file: fe1.md
  replace: "line := absent; code := absent"
  with: "line := absent"
- system: FE1Alone
  claim: PromptsAsOpted
  file: fe1.md
  replace: "retries < reentries"
  with: "retries <= reentries"
- system: FE1Alone
  claim: KeptCodeIsTriedOnce
  file: fe1.md
  replace: "present(code) and not code_used"
  with: "present(code)"
- system: FE1Alone
  claim: RequestIsAnswered
  file: fe1.md
  replace: "send user.GvnsReleased; send rc.RequestInformationResponse(rejection = abandoned)"
  with: "send user.GvnsReleased"
- system: WithoutTransit
  claim: TypeACompletes
  file: fe2.md
  replace: "; send data.Translate(group = group, dialled = enquiry.dialled)"
  with: ""
- system: WithoutTransit
  claim: TypeBCompletes
  file: fe4.md
  replace: "send rd.Enquiry3Response(Translated)"
  with: "send rd.Enquiry3Response(Translated with terminating = absent)"
- system: WithoutTransit
  claim: TypeCCompletes
  file: fe4.md
  replace: "send rb.Enquiry2Response(Translated)"
  with: "send rb.Enquiry2Response(Translated with location = absent)"
- system: WithTransit
  claim: HangingUpFreesAll
  file: fe5.md
  replace: "send up.GvnsReleased; send down.GvnsRelease(GvnsRelease)"
  with: "send up.GvnsReleased"
- system: WithoutTransit
  claim: ScreenedAtOrigin
  file: fe2.md
  replace: "call reject(DataRefused.reason) | Idle"
  with: "call admit | Admitting"
- system: WithoutTransit
  claim: ScreenedAtDestination
  file: fe4.md
  replace: "send data.ScreenIncoming(Enquiry2) | ScreeningForFE2"
  with: "call translate | TranslatingForFE2"
- system: WithoutTransit
  claim: RemoteAccessAuthorised
  file: fe1.md
  replace: "call reject(Enquiry1Response.rejection) | ReleasingCaller"
  with: "call inform(Enquiry1Response) | Routing"
- system: WithoutTransit
  claim: SecondOfferOnlyWhenBusy
  file: fe3.md
  replace: "| OfferBusy.dedicated and (present"
  with: "| (present"
- system: WithTransit
  claim: MandatoryElementsArrive
  file: fe5.md
  replace: "group = TransitFound.group, transit = false"
  with: "group = TransitFound.group, transit = absent"
- system: WithoutTransit
  claim: EveryEnquiryIsAnswered
  file: fe4.md
  replace: "send rd.Enquiry3Response(rejection = DataRefused.reason); "
  with: ""

- system: SuccessiveCallers
  claim: EachCallerIsAuthorised
  file: fe1.md
  replace: "line := absent; code := absent"
  with: "line := absent"

- system: SuccessiveCallers
  claim: CodeForEachCallUnlessKept
  file: fe2.md
  replace: "enquiry := absent; code := absent"
  with: "enquiry := absent"

- system: SuccessiveCallers
  claim: EachCallIsScreened
  file: fe1.md
  replace: "call reject(Enquiry1Response.rejection) | ReleasingCaller"
  with: "call inform(Enquiry1Response) | Routing"

- system: SuccessiveCallers
  claim: RemoteCallCompletes
  file: fe2.md
  replace: "code := RequestInformationResponse.code; call admit"
  with: "call admit"
- system: WithoutTransit
  claim: RefusalHasACause
  file: fe3.md
  replace: "complete(i) and i.transit = false"
  with: "complete(i) and i.transit = false and present(i.alternative)"
- system: WithoutTransit
  claim: TranslatedNumberIsCalled
  file: fe4.md
  replace: "send rd.Enquiry3Response(Translated)"
  with: "send rd.Enquiry3Response(Translated with terminating = if present(Translated.alternative) then Translated.alternative else Translated.terminating)"
- system: WithTransit
  claim: AccessReachesTheRecord
  file: fe5.md
  replace: "send up.GvnsInform1Response(GvnsInform1Response)"
  with: "send up.GvnsInform1Response(GvnsInform1Response with access = switched_access)"
