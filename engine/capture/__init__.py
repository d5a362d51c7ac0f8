"""What cameras give: markers, 2D tracks and contours, with their gaps and calibration poses."""
