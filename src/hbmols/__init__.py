"""The best trade-offs of combinatorial problems with several objectives."""
