"""Labelling motion, frame by frame (Ramanan and Forsyth 2003) or gesture by gesture (Reng et al. 2005)."""
