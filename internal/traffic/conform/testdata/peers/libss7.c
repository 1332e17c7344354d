/*
 * Runs two libss7 stacks against each other over a socket pair, and writes their MTP2 frames as a capture.
 * Usage: libss7 itu|ansi|timers SEED ROUNDS
 *
 * Each side's application acts at random and reads late, so messages cross. With "timers", libss7's timers are set
 * far too short and one side is slow to respond.
 */
#include "record.h"

#include <libss7.h>
#include <poll.h>

enum { CIRCUITS = 8, CHECK_SEQUENCE = 2 };
enum stage { IDLE, CALLING, RINGING, OFFERED, ALERTING, ANSWERED, SUSPENDED, OWES_RLC, AWAITS_RLC };

static struct side {
	struct ss7 *ss7;
	int fd, peer, up;
	struct circuit {
		struct isup_call *call;
		enum stage stage;
		int order; /* what libss7 has asked the application to do */
	} circuits[CIRCUITS + 1];
} sides[2];

static struct side *side_of(struct ss7 *ss7) { return &sides[sides[1].ss7 == ss7]; }
static void quiet(struct ss7 *ss7, char *text) {}
static void not_in_service(struct ss7 *ss7, int cic, unsigned dpc) {}

static void call_freed(struct ss7 *ss7, struct isup_call *call, int lock) {
	for (int cic = 1; cic <= CIRCUITS; cic++)
		if (side_of(ss7)->circuits[cic].call == call)
			side_of(ss7)->circuits[cic] = (struct circuit){0};
}

static int hang_up(struct ss7 *ss7, int cic, unsigned dpc, int cause, int order) {
	struct circuit *c = &side_of(ss7)->circuits[cic];
	if (c->stage == IDLE) {
		if (order == SS7_HANGUP_SEND_RSC) /* libss7 then sends it */
			c->stage = AWAITS_RLC;
		return SS7_CIC_IDLE;
	}
	c->order = order;
	if (order == SS7_HANGUP_DO_NOTHING)
		c->stage = AWAITS_RLC;
	return SS7_CIC_USED;
}

static void free_if_clear(struct side *s, struct circuit *c) {
	c->stage = isup_free_call_if_clear(s->ss7, c->call) ? AWAITS_RLC : IDLE;
}

static void obey(struct side *s, struct circuit *c) {
	int order = c->order;
	c->order = SS7_HANGUP_DO_NOTHING;
	if (c->stage == OWES_RLC && (order == SS7_HANGUP_SEND_REL || order == SS7_HANGUP_SEND_RSC))
		isup_rlc(s->ss7, c->call);
	if (order == SS7_HANGUP_SEND_REL) {
		isup_rel(s->ss7, c->call, 31);
		c->stage = AWAITS_RLC;
	} else if (order == SS7_HANGUP_SEND_RSC) {
		isup_rsc(s->ss7, c->call);
		c->stage = AWAITS_RLC;
	} else if (order == SS7_HANGUP_SEND_RLC) {
		c->stage = OWES_RLC;
	} else if (order == SS7_HANGUP_FREE_CALL) {
		isup_free_call(s->ss7, c->call);
	} else if (order == SS7_HANGUP_REEVENT_IAM) {
		c->stage = IDLE;
		isup_clear_callflags(s->ss7, c->call, ISUP_SENT_IAM | ISUP_PENDING_IAM);
		isup_event_iam(s->ss7, c->call, s->peer);
	}
}

static struct circuit *arrived(struct side *s, int cic, struct isup_call *call) {
	s->circuits[cic].call = call;
	return &s->circuits[cic];
}

static void advance(struct circuit *c, enum stage from, enum stage to) {
	if (c->stage == from)
		c->stage = to;
}

static void take(struct side *s, ss7_event *e) {
	struct circuit *c;
	switch (e->e) {
	case SS7_EVENT_UP: s->up = 1; break;
	case ISUP_EVENT_IAM: advance(arrived(s, e->iam.cic, e->iam.call), IDLE, OFFERED); break;
	case ISUP_EVENT_ACM: advance(&s->circuits[e->acm.cic], CALLING, RINGING); break;
	case ISUP_EVENT_CON: advance(&s->circuits[e->con.cic], CALLING, ANSWERED); break;
	case ISUP_EVENT_ANM: advance(&s->circuits[e->anm.cic], RINGING, ANSWERED); break;
	case ISUP_EVENT_REL: arrived(s, e->rel.cic, e->rel.call)->stage = OWES_RLC; break;
	case ISUP_EVENT_RSC: arrived(s, e->rsc.cic, e->rsc.call)->stage = OWES_RLC; break;
	case ISUP_EVENT_RLC:
		if ((c = arrived(s, e->rlc.cic, e->rlc.call))->stage != OWES_RLC)
			free_if_clear(s, c);
		break;
	}
}

static void act(struct side *s, int cic) {
	struct circuit *c = &s->circuits[cic];
	if (c->stage == IDLE) {
		c->call = isup_new_call(s->ss7, cic, s->peer, 1);
		isup_set_called(c->call, "5550100", SS7_NAI_NATIONAL, s->ss7);
		isup_set_calling(c->call, "5550199", SS7_NAI_NATIONAL, SS7_PRESENTATION_ALLOWED, SS7_SCREENING_USER_PROVIDED);
		isup_iam(s->ss7, c->call);
		c->stage = CALLING;
	} else if (c->stage == OWES_RLC) {
		isup_rlc(s->ss7, c->call);
		free_if_clear(s, c);
	} else if (c->stage == AWAITS_RLC) {
		return;
	} else if (one_in(6)) {
		one_in(8) ? isup_rsc(s->ss7, c->call) : isup_rel(s->ss7, c->call, 16);
		c->stage = AWAITS_RLC;
	} else if (c->stage == OFFERED) {
		c->stage = one_in(4) ? ANSWERED : ALERTING;
		c->stage == ANSWERED ? isup_con(s->ss7, c->call) : isup_acm(s->ss7, c->call);
	} else if (c->stage == ALERTING) {
		c->stage = one_in(3) ? ALERTING : ANSWERED;
		c->stage == ANSWERED ? isup_anm(s->ss7, c->call) : isup_cpg(s->ss7, c->call, CPG_EVENT_ALERTING);
	} else if (c->stage == ANSWERED || c->stage == SUSPENDED) {
		c->stage = c->stage == ANSWERED ? SUSPENDED : ANSWERED;
		c->stage == ANSWERED ? isup_res(s->ss7, c->call, 0) : isup_sus(s->ss7, c->call, 0);
	}
}

static void serve(struct side *s, int reads) {
	unsigned char frame[512];
	ssize_t size;
	if (is_due(ss7_schedule_next(s->ss7)))
		ss7_schedule_run(s->ss7);
	if (reads && (size = recv(s->fd, frame, sizeof frame, MSG_PEEK | MSG_DONTWAIT)) > 0) {
		record(frame, size - CHECK_SEQUENCE);
		ss7_read(s->ss7, s->fd);
	}
	for (int cic = 1; cic <= CIRCUITS; cic++)
		obey(s, &s->circuits[cic]);
	for (ss7_event *e; (e = ss7_check_event(s->ss7));)
		take(s, e);
	struct pollfd room = {s->fd, ss7_pollflags(s->ss7, s->fd) & POLLOUT};
	if (poll(&room, 1, 0) > 0)
		ss7_write(s->ss7, s->fd);
}

int main(int argc, char **argv) {
	int fds[2];
	if (argc != 4 || socketpair(AF_UNIX, SOCK_SEQPACKET, 0, fds))
		return 2;
	int timers = !strcmp(argv[1], "timers");
	srandom(atoi(argv[2]));
	alarm(60);
	ss7_set_message(quiet);
	ss7_set_error(quiet);
	ss7_set_hangup(hang_up);
	ss7_set_call_null(call_freed);
	ss7_set_notinservice(not_in_service);
	start_capture(140);
	for (int i = 0; i < 2; i++) {
		struct side *s = &sides[i];
		*s = (struct side){ss7_new(strcmp(argv[1], "ansi") ? SS7_ITU : SS7_ANSI), fds[i], 2 - i};
		ss7_set_pc(s->ss7, 1 + i);
		ss7_set_network_ind(s->ss7, SS7_NI_NAT);
		if (timers) {
			ss7_set_isup_timer(s->ss7, "t1", 20);
			ss7_set_isup_timer(s->ss7, "t5", 50);
			ss7_set_isup_timer(s->ss7, "t7", 30);
			ss7_set_isup_timer(s->ss7, "t16", 20);
			ss7_set_isup_timer(s->ss7, "t17", 50);
		}
		ss7_add_link(s->ss7, SS7_TRANSPORT_DAHDIMTP2, s->fd, 0, s->peer);
		ss7_start(s->ss7);
	}
	while (!sides[0].up || !sides[1].up) {
		serve(&sides[0], 1);
		serve(&sides[1], 1);
		usleep(2000);
	}
	for (int round = atoi(argv[3]); round > 0; round--) {
		for (int i = 0; i < 2; i++) {
			if (one_in(timers && i ? 24 : 6))
				act(&sides[i], 1 + random() % CIRCUITS);
			serve(&sides[i], one_in(2));
		}
		if (timers)
			usleep(100);
	}
	return 0;
}
