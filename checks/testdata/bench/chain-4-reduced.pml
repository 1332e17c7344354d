/* The machines of chain-4.md, as SPIN's partial-order reduction likes them: a process for each instance,
   local variables only, and one reader and one writer for each channel. */
#define TRANSITS 4

mtype = { IAM, COT, ACM, ANM, REL, RLC };
mtype = { Idle, Testing, Calling, Talking, Clearing, WaitCOT, Busy, Ringing };

chan forward[TRANSITS + 1] = [6] of { mtype, bit };
chan backward[TRANSITS + 1] = [6] of { mtype, bit };

#define DONE signal = 0; wait = 0

proctype Caller(chan from, to) {
	xr from; xs to;
	mtype state = Idle, signal; bit wait;
end:
	do
	:: atomic { state == Idle -> to!IAM,1; state = Testing }
	:: atomic { state == Idle -> to!IAM,0; state = Calling }
	:: atomic { state == Testing -> to!COT,0; state = Calling }
	:: atomic { state != Idle && state != Clearing -> to!REL,0; state = Clearing }
	:: atomic { from?signal,wait; if
		:: state == Calling && signal == ACM
		:: state == Calling && signal == ANM -> state = Talking
		:: state != Idle && state != Clearing && signal == REL -> to!RLC,0; state = Idle
		:: state == Clearing && signal == REL -> to!RLC,0
		:: state == Clearing && signal == RLC -> state = Idle
		:: else -> assert(state == Clearing)
		fi; DONE }
	od
}

#define CALL (state == WaitCOT || state == Busy)
#define CLAIMS assert(!(state == WaitCOT && through) && !(state == Idle && (through || owed_up || owed_down)))

proctype Transit(chan from_up, up, from_down, down) {
	xr from_up, from_down; xs up, down;
	mtype state = Idle, signal; bit wait, through, owed_up, owed_down;
end:
	do
	:: atomic { from_up?signal,wait; if
		:: state == Idle && signal == IAM && wait -> down!IAM,1; state = WaitCOT
		:: state == Idle && signal == IAM && !wait -> down!IAM,0; through = 1; state = Busy
		:: state == WaitCOT && signal == COT -> down!COT,0; through = 1; state = Busy
		:: CALL && signal == REL -> through = 0; up!RLC,0; down!REL,0; owed_down = 1; state = Clearing
		:: state == Clearing && signal == IAM -> up!REL,0; owed_up = 1
		:: state == Clearing && signal == REL -> up!RLC,0
		:: state == Clearing && signal == RLC -> owed_up = 0; state = (owed_down -> Clearing : Idle)
		:: else -> assert(state == Clearing)
		fi; DONE; CLAIMS }
	:: atomic { from_down?signal,wait; if
		:: state == Busy && (signal == ACM || signal == ANM) -> up!signal,0
		:: CALL && signal == REL -> through = 0; down!RLC,0; up!REL,0; owed_up = 1; state = Clearing
		:: state == Clearing && signal == REL -> down!RLC,0
		:: state == Clearing && signal == RLC -> owed_down = 0; state = (owed_up -> Clearing : Idle)
		:: else -> assert(state == Clearing)
		fi; DONE; CLAIMS }
	/* T8 runs in just this state. */
	:: atomic { state == WaitCOT -> up!REL,0; down!REL,0; owed_up = 1; owed_down = 1; state = Clearing }
	od
}

proctype Callee(chan from, to) {
	xr from; xs to;
	mtype state = Idle, signal; bit wait;
end:
	do
	:: atomic { state == Ringing -> to!ANM,0; state = Talking }
	:: atomic { state == Ringing || state == Talking -> to!REL,0; state = Clearing }
	:: atomic { from?signal,wait; if
		:: state == Idle && signal == IAM && wait -> state = WaitCOT
		:: state == Idle && signal == IAM && !wait -> to!ACM,0; state = Ringing
		:: state == WaitCOT && signal == COT -> to!ACM,0; state = Ringing
		:: state != Idle && state != Clearing && signal == REL -> to!RLC,0; state = Idle
		:: state == Clearing && signal == REL -> to!RLC,0
		:: state == Clearing && signal == RLC -> state = Idle
		:: else -> assert(false)
		fi; DONE }
	od
}

init {
	byte i;
	atomic {
		run Caller(backward[0], forward[0]);
		for (i : 1 .. TRANSITS) {
			run Transit(forward[i - 1], backward[i - 1], backward[i], forward[i])
		}
		run Callee(forward[TRANSITS], backward[TRANSITS])
	}
}
