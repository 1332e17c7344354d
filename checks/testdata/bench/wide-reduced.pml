/* The stations of wide.md, as SPIN's partial-order reduction likes them: local variables only, and one reader and
   one writer for each channel. The claim is left out, since it would need two stations' variables to be global. */
#define N 20

chan line[N] = [5] of { byte };

proctype Station(chan back, on; bit holds, first) {
	xr back; xs on;
	bit holding, begun;
	byte mark;
end:
	do
	:: atomic { !holding && holds && !begun -> begun = 1; mark = first; holding = 1 }
	:: atomic { !holding && nempty(back) -> back?mark; holding = 1 }
	:: atomic { holding -> on!mark; mark = 0; holding = 0 }
	od
}

init {
	byte i;
	atomic {
		for (i : 0 .. N - 1) {
			run Station(line[i], line[(i + 1) % N], i % 4 == 0, i == 4)
		}
	}
}
