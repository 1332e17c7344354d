/*
 * Runs libpri's user and network sides against each other over a socket pair, and writes their LAPD frames as a capture.
 * Usage: libpri pri|bus prompt|late SEED ROUNDS
 *
 * Each side's application acts at random and reads late, so messages cross. The user holds and retrieves calls and
 * asks for MCID. "bus" is a basic access on which the network broadcasts its SETUP. A "prompt" application
 * responds to each SETUP at once, and on a bus the network gives up no call before it has had a response.
 */
#include "record.h"

#include <libpri.h>

enum { CALLS = 4, CHECK_SEQUENCE = 2, USER = 0 };
enum stage { FREE, CALLING, RESPONDED, OFFERED, PROCEEDING, ALERTING, ACTIVE, ASKING, HELD, OWES_CLEARING };

static struct side {
	struct pri *pri;
	int fd, up;
	struct call {
		q931_call *call;
		enum stage stage;
	} calls[4 * CALLS];
} sides[2];

static int bus, prompt;

static void quiet(struct pri *pri, char *text) {}

static int read_frame(struct pri *pri, void *frame, int size) {
	return recv(((struct side *)pri_get_userdata(pri))->fd, frame, size, MSG_DONTWAIT);
}

static int write_frame(struct pri *pri, void *frame, int size) {
	record(frame, size - CHECK_SEQUENCE);
	return send(((struct side *)pri_get_userdata(pri))->fd, frame, size, MSG_DONTWAIT);
}

/* find returns the place of a call, or a free place for NULL. */
static struct call *find(struct side *s, q931_call *call) {
	static struct call nowhere;
	for (int i = 0; i < 4 * CALLS; i++)
		if (s->calls[i].call == call)
			return &s->calls[i];
	nowhere = (struct call){0};
	return &nowhere;
}

static void advance(struct side *s, q931_call *call, enum stage from, enum stage to) {
	if (find(s, call)->stage == from)
		find(s, call)->stage = to;
}

static void take(struct side *s, pri_event *e) {
	switch (e ? e->e : 0) {
	case PRI_EVENT_DCHAN_UP: s->up = 1; break;
	case PRI_EVENT_RING:
		*find(s, NULL) = (struct call){e->ring.call, prompt ? PROCEEDING : OFFERED};
		if (prompt)
			pri_proceeding(s->pri, e->ring.call, 1, 0);
		break;
	case PRI_EVENT_PROCEEDING: advance(s, e->proceeding.call, CALLING, RESPONDED); break;
	case PRI_EVENT_ANSWER:
		advance(s, e->answer.call, CALLING, ACTIVE);
		advance(s, e->answer.call, RESPONDED, ACTIVE);
		break;
	case PRI_EVENT_HOLD: one_in(4) ? pri_hold_rej(s->pri, e->hold.call, 29) : pri_hold_ack(s->pri, e->hold.call); break;
	case PRI_EVENT_HOLD_ACK: advance(s, e->hold_ack.call, ASKING, HELD); break;
	case PRI_EVENT_HOLD_REJ: advance(s, e->hold_rej.call, ASKING, ACTIVE); break;
	case PRI_EVENT_RETRIEVE:
		one_in(4) ? pri_retrieve_rej(s->pri, e->retrieve.call, 34) : pri_retrieve_ack(s->pri, e->retrieve.call, 1);
		break;
	case PRI_EVENT_RETRIEVE_ACK: advance(s, e->retrieve_ack.call, ASKING, ACTIVE); break;
	case PRI_EVENT_RETRIEVE_REJ: advance(s, e->retrieve_rej.call, ASKING, HELD); break;
	case PRI_EVENT_HANGUP_REQ: find(s, e->hangup.call)->stage = OWES_CLEARING; break;
	case PRI_EVENT_HANGUP:
		*find(s, e->hangup.call) = (struct call){0};
		pri_hangup(s->pri, e->hangup.call, e->hangup.cause);
		break;
	case PRI_EVENT_HANGUP_ACK: *find(s, e->hangup.call) = (struct call){0}; break;
	}
}

static void dial(struct side *s, struct call *c) {
	struct pri_sr *request = pri_sr_new();
	pri_sr_set_channel(request, 1, 0, 0);
	pri_sr_set_bearer(request, PRI_TRANS_CAP_SPEECH, PRI_LAYER_1_ALAW);
	pri_sr_set_called(request, "5550100", PRI_NATIONAL_ISDN, 1);
	pri_sr_set_caller(request, "5550199", NULL, PRI_NATIONAL_ISDN, PRES_ALLOWED_USER_NUMBER_PASSED_SCREEN);
	*c = (struct call){pri_new_call(s->pri), CALLING};
	pri_setup(s->pri, c->call, request);
	pri_sr_free(request);
}

static void act(struct side *s, int place) {
	struct call *c = &s->calls[place];
	if (c->stage == FREE) {
		if (place < CALLS)
			dial(s, c);
	} else if (c->stage == CALLING && bus && prompt && s != &sides[USER]) {
		return;
	} else if (c->stage == OWES_CLEARING || one_in(8)) {
		/* libpri may free the call at once, and then says no more of it. */
		q931_call *call = c->call;
		*c = (struct call){0};
		pri_hangup(s->pri, call, 16);
	} else if (c->stage == OFFERED && one_in(2)) {
		pri_proceeding(s->pri, c->call, 1, 0);
		c->stage = PROCEEDING;
	} else if ((c->stage == OFFERED || c->stage == PROCEEDING) && one_in(2)) {
		pri_acknowledge(s->pri, c->call, 1, 0);
		c->stage = ALERTING;
	} else if (c->stage == OFFERED || c->stage == PROCEEDING || c->stage == ALERTING) {
		pri_answer(s->pri, c->call, 1, 0);
		c->stage = ACTIVE;
	} else if (s != &sides[USER]) {
		return;
	} else if (c->stage == ACTIVE && one_in(3)) {
		pri_mcid_req_send(s->pri, c->call);
	} else if (c->stage == ACTIVE && !pri_hold(s->pri, c->call)) {
		c->stage = ASKING;
	} else if (c->stage == HELD && !pri_retrieve(s->pri, c->call, 1)) {
		c->stage = ASKING;
	}
}

static void serve(struct side *s, int reads) {
	char first;
	if (is_due(pri_schedule_next(s->pri)))
		take(s, pri_schedule_run(s->pri));
	if (reads && recv(s->fd, &first, 1, MSG_PEEK | MSG_DONTWAIT) > 0)
		take(s, pri_check_event(s->pri));
}

int main(int argc, char **argv) {
	int fds[2];
	if (argc != 5 || socketpair(AF_UNIX, SOCK_SEQPACKET, 0, fds))
		return 2;
	bus = !strcmp(argv[1], "bus");
	prompt = !strcmp(argv[2], "prompt");
	srandom(atoi(argv[3]));
	alarm(60);
	pri_set_message(quiet);
	pri_set_error(quiet);
	start_capture(203);
	for (int i = 0; i < 2; i++) {
		struct side *s = &sides[i];
		int role = i == USER ? PRI_CPE : PRI_NETWORK;
		s->fd = fds[i];
		s->pri = bus ? pri_new_bri_cb(s->fd, 0, role, PRI_SWITCH_EUROISDN_E1, read_frame, write_frame, s)
		             : pri_new_cb(s->fd, role, PRI_SWITCH_EUROISDN_E1, read_frame, write_frame, s);
		pri_facility_enable(s->pri);
		pri_hold_enable(s->pri, 1);
		pri_mcid_enable(s->pri, 1);
		pri_hangup_fix_enable(s->pri, 1);
	}
	while (!sides[USER].up) {
		serve(&sides[0], 1);
		serve(&sides[1], 1);
		usleep(1000);
	}
	for (int round = atoi(argv[4]); round > 0; round--)
		for (int i = 0; i < 2; i++) {
			if (one_in(4))
				act(&sides[i], random() % (4 * CALLS));
			serve(&sides[i], one_in(2));
		}
	return 0;
}
