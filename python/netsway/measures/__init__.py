"""The measures. Each checks its arguments, calls a kernel and labels the result."""
