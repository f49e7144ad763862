# nbval would run the stored notebooks as tests of their own.
collect_ignore = ["release_1_0", "release_1_1", "release_1_2"]
