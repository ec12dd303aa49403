"""`flexcad view`: a page on which a part follows its spec. The server only keeps track; workers do all the work."""
