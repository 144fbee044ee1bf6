"""The elements of a finite element model, one in each module."""
