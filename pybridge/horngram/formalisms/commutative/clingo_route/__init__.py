"""Membership by clingo: candidates, instances, moves and tilings, flow. Start at route.py."""
