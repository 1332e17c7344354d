- reason: >-
    The leg then stays `queued`. If the next call ends while it waits for the leg, the withdrawal is sent again, and
    the pool passes over a withdrawal of a call that is not in its queue.
  mutants:
    - "IepsCall [procedure release_down] drop `down_leg := withdrawing`"
- reason: >-
    No row that tells `unused` from `engaged` is reached before `up_leg` is set again. `engaged` is for a reader of the
    call's variables.
  mutants:
    - "IepsCall [NoCall | up.IAM | up_leg = unused and not handed_over and acceptable(IAM) and hops_left(IAM)] drop `up_leg := engaged`"
- reason: A COT that is not expected finds T8 stopped and nothing newly due, so taking it does what ignoring it does.
  mutants:
    - "IepsCall [AwaitingACM | up.COT | cot_expected and COT.passed] drop the term `cot_expected`"
- reason: T7 is already running, and no claim or timed system of this spec looks at its restart.
  mutants:
    - "IepsCall [AwaitingACM | up.SAM] drop `start T7`"
