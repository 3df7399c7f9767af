"""Agents that write in the chat: when they do, and what a scripted one says."""
