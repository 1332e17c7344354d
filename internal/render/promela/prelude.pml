/* Safety: an assertion named check__X fails exactly if check or claim X does.
 *
 *     spin -o2 -DSYSTEM=1 -a FILE
 *     gcc -O2 -DSAFETY -DNOREDUCE -DVECTORSZ=8192 -o pan pan.c
 *     ./pan -n -c0 -m1000000
 *
 * SPIN stores one state more than the tables have: the one before the parameters are chosen.
 * With spin -DWITNESS, an assertion named unseen__X fails where the state that claim X asks for is reached.
 * With spin -DLIVENESS, and gcc without -DSAFETY, ./pan -a -N leads__X checks "leads to" claim X.
 * The fairness is in the model, so leave out -f.
 */

#ifndef SYSTEM
#define SYSTEM 1
#endif

#define CHECK(name, holds) name = (holds); assert(name)

/* The signal that a queue offers, and its first free slot. Free slots are all zeros. */
#define HEAD(q) q.slot[q.at]
#define TAIL(q) q.slot[q.count]
/* Its oldest signal with priority, which may overtake. priority_row is to it what next is to the head. */
#define PRIORITY(q) q.slot[q.priority_at]

/* next[D] is the row that queue or timer D would run now, or one of these. */
#define NOTHING    0
#define UNEXPECTED (-1)
#define AMBIGUOUS  (-2)
#define OUTSIDE    (-3) /* a guard fails the range check */
#define SAVED      (-4)
/* For an instance's none rows it is NOTHING, or says whether fairness obliges one to run.
 * A queue is also OWED if only its signal with priority can be taken, or if its link reorders and any signal can:
 * such a queue is kept sorted, and each of its slots notes its own row. */
#define OPTIONAL   (-5)
#define OWED       (-6)

/* Weak fairness: turn waits at each D until D is served or not owed; starting a timer serves it.
 * A fair run takes it round for ever. */
#ifdef LIVENESS
#define SERVE(D) turn = (turn == D -> D + 1 : turn)
#else
#define SERVE(D) skip
#endif
