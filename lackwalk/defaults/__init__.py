"""What the reference chooses for a user: the steps, and a continuous walk's rate."""
