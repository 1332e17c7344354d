/*
 * An exchange on libss7, with circuits 1 to 30 to one neighbour, over the socket that is descriptor 3.
 * Usage: neighbour OWN-POINT-CODE PEER-POINT-CODE
 *
 * It answers every call, and obeys lines on standard input. After each line it prints its counters as JSON.
 *   dial CALLS LINES   make calls, LINES at a time; clear each when it is answered, and redial as soon as RLC comes
 *   hold CALLS         make calls, and leave them up
 *   blo CIC, ubl CIC, grs, status
 */
#include <libss7.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

enum { LINK = 3, CIRCUITS = 30 };
enum stage { IDLE, CALLING, TALKING, CALLED, CLEARING };

static struct ss7 *ss7;
static unsigned peer;
static struct circuit {
	struct isup_call *call;
	enum stage stage;
	int ours, blocked, yields;
} circuits[CIRCUITS + 1];
static int up, dialled, to_dial, lines, holding;
static int answered, offered, refused, dropped, cause, yielded, acknowledged, errors;

static void quiet(struct ss7 *s, char *text) {}
static void complain(struct ss7 *s, char *text) { fputs(text, stderr); }
static void not_in_service(struct ss7 *s, int cic, unsigned dpc) { errors++; }

static void call_freed(struct ss7 *s, struct isup_call *call, int lock) {
	for (int cic = 1; cic <= CIRCUITS; cic++)
		if (circuits[cic].call == call)
			circuits[cic].call = NULL;
}

/* Losing a dual seizure is the only reason that libss7 may have to end a call here. */
static int hang_up(struct ss7 *s, int cic, unsigned dpc, int why, int order) {
	if (order == SS7_HANGUP_REEVENT_IAM)
		circuits[cic].yields = 1;
	else
		errors++;
	return circuits[cic].stage == IDLE ? SS7_CIC_IDLE : SS7_CIC_USED;
}

static struct isup_call *call_on(int cic) {
	if (!circuits[cic].call)
		circuits[cic].call = isup_new_call(ss7, cic, peer, 0);
	return circuits[cic].call;
}

static void free_if_clear(int cic, struct isup_call *call) { circuits[cic].call = isup_free_call_if_clear(ss7, call); }

static void make_idle(int cic) {
	circuits[cic].stage = IDLE;
	circuits[cic].ours = 0;
}

static int count(int only_ours) {
	int n = 0;
	for (int cic = 1; cic <= CIRCUITS; cic++)
		n += only_ours ? circuits[cic].ours : circuits[cic].stage != IDLE;
	return n;
}

/* It tries 1 and 2 first, as the node does, so that the two collide. Then it hunts from the top. */
static void dial(void) {
	for (int i = 1; i <= CIRCUITS && to_dial > 0 && count(1) < lines; i++) {
		int cic = i <= 2 ? i : CIRCUITS + 3 - i;
		struct circuit *c = &circuits[cic];
		if (c->stage != IDLE || c->blocked || c->call)
			continue;
		c->call = isup_new_call(ss7, cic, peer, 1);
		char number[16]; /* its own, by which conform tells its legs from those of other calls */
		snprintf(number, sizeof number, "%u%06d", peer, ++dialled);
		isup_set_called(c->call, number, SS7_NAI_NATIONAL, ss7);
		isup_set_calling(c->call, "5550199", SS7_NAI_NATIONAL, SS7_PRESENTATION_ALLOWED, SS7_SCREENING_USER_PROVIDED);
		isup_iam(ss7, c->call);
		c->stage = CALLING;
		c->ours = 1;
		to_dial--;
	}
}

static void yield(int cic) {
	struct circuit *c = &circuits[cic];
	c->yields = 0;
	make_idle(cic);
	yielded++;
	to_dial++;
	isup_clear_callflags(ss7, c->call, ISUP_SENT_IAM | ISUP_PENDING_IAM);
	isup_event_iam(ss7, c->call, peer);
}

/* A reset ends every call. The one that carries the group message is kept. */
static void wipe(struct isup_call *kept) {
	for (int cic = 1; cic <= CIRCUITS; cic++) {
		make_idle(cic);
		if (circuits[cic].call && circuits[cic].call != kept)
			isup_free_call(ss7, circuits[cic].call);
		circuits[cic].call = NULL;
	}
	isup_clear_callflags(ss7, kept, ISUP_SENT_IAM | ISUP_GOT_IAM | ISUP_SENT_ACM | ISUP_GOT_ACM | ISUP_SENT_ANM | ISUP_GOT_ANM);
}

static void answer(struct isup_call *call) {
	isup_acm(ss7, call);
	isup_anm(ss7, call);
}

static void take(ss7_event *e) {
	static unsigned char none_blocked[255];
	switch (e->e) {
	case SS7_EVENT_UP:
		up = 1;
		break;
	case ISUP_EVENT_IAM:
		offered++;
		circuits[e->iam.cic].call = e->iam.call;
		circuits[e->iam.cic].stage = CALLED;
		errors += circuits[e->iam.cic].blocked;
		answer(e->iam.call);
		break;
	case ISUP_EVENT_ANM:
		answered++;
		circuits[e->anm.cic].stage = holding ? TALKING : CLEARING;
		if (!holding)
			isup_rel(ss7, e->anm.call, 16);
		break;
	case ISUP_EVENT_REL:
		refused += circuits[e->rel.cic].stage == CALLING;
		if (e->rel.cause != 16) {
			dropped++;
			cause = e->rel.cause;
		}
		isup_rlc(ss7, e->rel.call);
		free_if_clear(e->rel.cic, e->rel.call);
		make_idle(e->rel.cic);
		break;
	case ISUP_EVENT_RLC:
		free_if_clear(e->rlc.cic, e->rlc.call);
		make_idle(e->rlc.cic);
		break;
	case ISUP_EVENT_BLO:
		circuits[e->blo.cic].blocked = 1;
		isup_bla(ss7, e->blo.call);
		free_if_clear(e->blo.cic, e->blo.call);
		acknowledged++;
		break;
	case ISUP_EVENT_UBL:
		circuits[e->ubl.cic].blocked = 0;
		isup_uba(ss7, e->ubl.call);
		free_if_clear(e->ubl.cic, e->ubl.call);
		acknowledged++;
		break;
	case ISUP_EVENT_BLA:
	case ISUP_EVENT_UBA:
		circuits[e->bla.cic].blocked = e->e == ISUP_EVENT_BLA;
		free_if_clear(e->bla.cic, e->bla.call);
		acknowledged++;
		break;
	case ISUP_EVENT_GRS:
		wipe(e->grs.call);
		isup_gra(ss7, e->grs.call, e->grs.endcic, none_blocked);
		isup_free_call(ss7, e->grs.call);
		acknowledged++;
		break;
	case ISUP_EVENT_GRA:
		isup_free_call(ss7, e->gra.call);
		acknowledged++;
		break;
	case ISUP_EVENT_RSC:
	case SS7_EVENT_DOWN:
		errors++;
	}
}

static void obey(const char *line) {
	int cic;
	if (sscanf(line, "dial %d %d", &to_dial, &lines) == 2) {
		holding = 0;
	} else if (sscanf(line, "hold %d", &to_dial) == 1) {
		holding = 1;
		lines = to_dial;
	} else if (sscanf(line, "blo %d", &cic) == 1) {
		isup_blo(ss7, call_on(cic));
	} else if (sscanf(line, "ubl %d", &cic) == 1) {
		isup_ubl(ss7, call_on(cic));
	} else if (!strcmp(line, "grs\n")) {
		struct isup_call *call = call_on(1);
		wipe(call);
		isup_grs(ss7, call, CIRCUITS);
	}
	printf("{\"up\":%d,\"waiting\":%d,\"busy\":%d,\"answered\":%d,\"offered\":%d,\"refused\":%d,\"dropped\":%d,\"cause\":%d,"
	       "\"yielded\":%d,\"acknowledged\":%d,\"errors\":%d}\n",
	       up, to_dial, count(0), answered, offered, refused, dropped, cause, yielded, acknowledged, errors);
	fflush(stdout);
}

int main(int argc, char **argv) {
	if (argc != 3)
		return 2;
	peer = atoi(argv[2]);
	ss7_set_message(quiet);
	ss7_set_error(complain);
	ss7_set_hangup(hang_up);
	ss7_set_call_null(call_freed);
	ss7_set_notinservice(not_in_service);
	ss7 = ss7_new(SS7_ITU);
	ss7_set_pc(ss7, atoi(argv[1]));
	ss7_set_network_ind(ss7, SS7_NI_NAT);
	ss7_add_link(ss7, SS7_TRANSPORT_DAHDIMTP2, LINK, 0, peer);
	ss7_start(ss7);

	for (;;) {
		struct pollfd fds[] = {{LINK, ss7_pollflags(ss7, LINK)}, {STDIN_FILENO, POLLIN}};
		char line[80];
		poll(fds, 2, 10);
		ss7_schedule_run(ss7);
		if (fds[0].revents & POLLIN)
			ss7_read(ss7, LINK);
		for (int cic = 1; cic <= CIRCUITS; cic++)
			if (circuits[cic].yields)
				yield(cic);
		for (ss7_event *e; (e = ss7_check_event(ss7));)
			take(e);
		if (fds[1].revents) {
			if (!fgets(line, sizeof line, stdin))
				return 0;
			obey(line);
		}
		dial();
		if (fds[0].revents & POLLOUT)
			ss7_write(ss7, LINK);
	}
}
