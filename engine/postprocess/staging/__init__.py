"""The last steps of post-processing, which fit motion into a shot. They run on the skeleton that will be seen."""
