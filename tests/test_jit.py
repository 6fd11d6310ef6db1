from plastica.kernels.jit import sources_of


def test_a_cached_kernel_depends_on_all_that_it_imports_and_nothing_else():
    names = {path.stem for path in sources_of("plastica.kernels.stretches")}
    assert {"stretches", "side_by_side", "dynamics", "lanes"} <= names
    assert not {"structural", "loop"} & names
