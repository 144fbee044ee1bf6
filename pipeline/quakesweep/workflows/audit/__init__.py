"""The audit: a sample of a study's runs, run again in OpenSees and at half the time step."""
