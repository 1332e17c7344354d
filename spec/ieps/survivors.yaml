- reason: >-
    The value only tells a reader of the call's variables how the leg stands. Rows ask no more of it than whether it
    is `unused`, and no signal depends on the difference.
  mutants:
    - "IepsCall [procedure release_down] drop `down_leg := withdrawing`"
    - "IepsCall [procedure release_down] make down_leg `seized` instead of `withdrawing`"
- reason: >-
    Only rows of NoCall read `up_leg`, and every way back to NoCall sets it first. `engaged` is for a reader of the
    call's variables.
  mutants:
    - "IepsCall [NoCall | up.IAM | up_leg = unused and down_leg = unused and acceptable(IAM)] drop `up_leg := engaged`"
    - "IepsCall [NoCall | up.IAM | up_leg = unused and down_leg = unused and acceptable(IAM)] make up_leg `clearing` instead of `engaged`"
- reason: A COT that is not expected finds T8 stopped and nothing newly due, so taking it does what ignoring it does.
  mutants:
    - "IepsCall [AwaitingACM | up.COT | cot_expected and COT.passed] drop the term `cot_expected`"
- reason: T7 is already running, and the checker has no durations to show a restart.
  mutants:
    - "IepsCall [AwaitingACM | up.SAM] drop `start T7`"
