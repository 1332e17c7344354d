/* What the two drivers share: a pcap file on standard output, seeded chance, and the clock. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

static void start_capture(uint32_t link_type) {
	uint32_t header[] = {0xa1b2c3d4, 4 << 16 | 2, 0, 0, 65535, link_type};
	fwrite(header, sizeof header, 1, stdout);
}

static void record(const void *frame, uint32_t size) {
	struct timeval now;
	gettimeofday(&now, NULL);
	uint32_t header[] = {now.tv_sec, now.tv_usec, size, size};
	fwrite(header, sizeof header, 1, stdout);
	fwrite(frame, size, 1, stdout);
}

static int one_in(int n) { return random() % n == 0; }

static int is_due(const struct timeval *when) {
	struct timeval now;
	gettimeofday(&now, NULL);
	return when && !timercmp(&now, when, <);
}
