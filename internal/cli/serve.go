package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sigtab/sigtab/internal/web/serve"
)

func newServeCommand() *cobra.Command {
	var search searchFlags
	var port uint16
	var systems []string
	cmd := &cobra.Command{
		Use:   "serve PATH",
		Short: "Show the report and a simulator in a browser, and check again at each save",
		Long: `Show the report and a simulator in a browser on this machine, and check again whenever a file is saved.
Only the systems that have changed are searched, the smallest first, and each verdict is shown as it comes.

The server listens on 127.0.0.1 only, and runs until it is interrupted. The limits apply to each check afresh.`,
		Example: "  sigtab serve call.md\n  sigtab serve --port 8080 --timeout 20s tables/",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			_, options, end, err := search.begin(cmd)
			if err != nil {
				return err
			}
			defer end()
			server, err := serve.Listen(serve.Config{
				Path: args[0], Systems: systems, Port: port, Search: options, Timeout: search.timeout, Log: cmd.ErrOrStderr(),
			})
			if err != nil {
				return err
			}
			fmt.Fprintln(cmd.OutOrStdout(), server.URL())
			return server.Run(cmd.Context())
		},
	}
	search.add(cmd)
	addSystemFlag(cmd, &systems)
	cmd.Flags().Uint16Var(&port, "port", 0, "listen on port `N` (default: any that is free)")
	return cmd
}
