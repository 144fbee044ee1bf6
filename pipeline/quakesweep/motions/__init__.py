"""Ground motions: reading accelerograms, preparing suites of them, and computing their intensity measures."""
