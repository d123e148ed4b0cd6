"""The merge paper of Fränti and Virmajoki (2022), and methods that prove more than it could."""
