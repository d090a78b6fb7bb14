"""The table of speeds that `benches/run` prints: whole processes, timed beside their peers."""
