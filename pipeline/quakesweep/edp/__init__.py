"""Engineering demand parameters (EDPs): their definitions, and how they are computed from response histories."""
