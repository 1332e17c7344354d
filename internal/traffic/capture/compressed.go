package capture

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

const (
	gzipMagic = "\x1f\x8b"
	zstdMagic = "\x28\xb5\x2f\xfd"
	lz4Magic  = "\x04\x22\x4d\x18"
	// A skippable frame, with which pzstd starts, has this after an octet of the form 5x.
	skippableMagic = "\x2a\x4d\x18"

	// maxWindow is the most memory that zstd's own tool gives a file unless it is told otherwise.
	maxWindow = 1 << 27
)

// Unzip returns the content of r, which may be compressed by gzip, zstd or lz4.
func Unzip(r io.Reader) (*bufio.Reader, error) {
	in := bufio.NewReaderSize(r, bufferSize)
	octets, err := in.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	head := string(octets)
	var content io.Reader
	switch {
	case strings.HasPrefix(head, gzipMagic):
		content, err = gzip.NewReader(in)
	case head == zstdMagic || len(head) == 4 && head[0]>>4 == 5 && head[1:] == skippableMagic:
		// One decoder starts no goroutine, so there is nothing to close.
		content, err = zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	case head == lz4Magic:
		content = lz4.NewReader(in)
	default:
		return in, nil
	}
	if err != nil {
		return nil, fmt.Errorf("damaged header of a compressed file: %w", err)
	}
	return bufio.NewReaderSize(&stickyReader{in: content}, bufferSize), nil
}

// stickyReader repeats its first error, which a bufio.Reader would report only once.
type stickyReader struct {
	in  io.Reader
	err error
}

func (r *stickyReader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.in.Read(p)
	}
	return n, r.err
}
