#include "textflag.h"

// func PrefetchForWrite(items, indexes []uint32)
TEXT ·PrefetchForWrite(SB), NOSPLIT, $0-48
	MOVQ items_base+0(FP), DI
	MOVQ indexes_base+24(FP), SI
	MOVQ indexes_len+32(FP), CX
	JMP  test

next:
	MOVL (SI), AX
	LEAQ (DI)(AX*4), AX
	BYTE $0x0F; BYTE $0x0D; BYTE $0x08 // PREFETCHW (AX), which the assembler lacks
	ADDQ $4, SI
	DECQ CX

test:
	TESTQ CX, CX
	JNZ   next
	RET
