"""Sockets, logons and FIX sessions. QuickFIX runs the session protocol behind the gate."""
