"""What the reference chooses for a user: the steps, a continuous walk's rate, and advice."""
