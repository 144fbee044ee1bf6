"""The results of the audit: each rerun compared with its original run."""
