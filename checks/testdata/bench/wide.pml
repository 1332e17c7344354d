/* The same states and steps as wide.md. */
#define N 20

chan line[N] = [5] of { byte };
byte mark[N];

active [N] proctype Station() {
	bit holding, begun;
end:
	do
	:: d_step { !holding && _pid % 4 == 0 && !begun -> begun = 1; mark[_pid] = (_pid == 4); holding = 1 }
	:: d_step { !holding && nempty(line[_pid]) -> line[_pid]?mark[_pid]; holding = 1; assert(!(mark[1] == 1 && mark[13] == 1)) }
	:: d_step { holding -> line[(_pid + 1) % N]!mark[_pid]; mark[_pid] = 0; holding = 0 }
	od
}
