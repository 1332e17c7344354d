package main

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGeneratedCodeIsUpToDate(t *testing.T) {
	changes, err := run("..", nil, false)
	require.NoError(t, err)
	require.Empty(t, changes, "run go run ./gen")
}
