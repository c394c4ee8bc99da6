"""Checks that stand between a proposed term and a plan."""
