"""The worst that an adversary can do to a program, and the proof of it."""
