"""What a skeleton is: its anatomy, limbs, foot contacts, pose vectors and features."""
