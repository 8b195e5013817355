import re
from pathlib import Path

import pytest
from hypothesis import settings

import vlmc_core as vlmc

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"

# Plain `pytest` leaves these out, with the browser tests. Each entry is a file's path, or the name of a test function.
SLOW = {
    # Every page, with many settings.
    "tests/released/test_stored_settings.py",
    "test_each_page_of_a_project_analyses_what_it_did",
    "test_a_link_analyses_what_it_did",
    "tests/app/views/learn/test_page.py",
    "tests/app/views/learn/test_exercises.py",
    "tests/app/views/test_tree_to_perfect.py",
    "test_every_view_ends_in_a_finding_or_a_message",
    "tests/app/state/test_examples.py",
    "tests/app/views/test_random_walk.py",
    "test_settings_come_back_as_they_were",
    # The manual's examples.
    "test_examples_run_in_their_order",
    "test_a_tutorial_finds_what_it_quotes_and_writes_its_report",
    # Other processes.
    "test_the_example_notebook_runs",
    "tests/core/test_kernel_cache.py",
    "tests/core/test_hash_seed.py",
    "tests/app/shell/test_early_imports.py",
    "tests/app/shell/test_kernels.py",
    "test_every_executor_gives_the_same_results",
    "test_a_scheduler_that_does_not_answer_is_named",
    "test_a_study_gives_the_same_numbers_and_reports_its_progress",
    "test_a_kill_at_any_moment_leaves_the_last_save_or_the_next",
    # The papers' studies, and other long simulations.
    "test_a_study_is_the_same_on_any_workers_and_can_be_drawn",
    "test_each_verdict_follows_from_the_columns_shown",
    "test_a_quick_run_does_not_confirm_that_no_penalty_is_better",
    "test_the_european_tree_needs_ragged_counts",
    "test_figure_1_reproduces_only_when_amended",
    "test_figure_2_reproduces",
    "test_the_papers_tables_come_out_and_the_default_errs_less",
    "test_table_3_comes_out_with_narrow_radii_only",
    "test_the_interval_covers_the_true_effect_and_the_spread_is_the_true_one",
    "test_false_findings_stay_near_the_level_where_the_joint_tree_is_fooled",
    "test_a_small_varied_corpus_is_also_tested_by_flipping_signs",
    "test_an_idle_covariate_is_kept_at_about_the_level",
    "test_a_sparse_context_is_seldom_called_clear_without_cause",
    "test_short_logs_whose_tree_misses_the_memory_are_still_covered",
    "test_shuffling_pieces_is_fooled_by_habits_and_shuffling_players_is_not",
    "test_moods_fool_the_trees_and_not_the_test",
    "test_groups_help_on_typical_seeds",
    "test_authors_are_told_apart_on_works_that_were_left_out",
    # Long texts, and many damaged files.
    "test_it_beats_kneser_ney_on_letters",
    "test_any_record_is_refused_or_works",
    "test_any_record_is_refused_or_sound",
    "test_any_changed_byte_is_refused_or_sound",
}

# No deadline: a first example may compile a kernel.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """A path, -k or -m selects from all the tests."""
    if not (config.option.file_or_dir or config.option.keyword or config.option.markexpr):
        config.option.markexpr = "not slow and not browser"


def pytest_collection_modifyitems(items):
    for item in items:
        path = item.nodeid.partition("::")[0]
        if path.startswith("tests/browser/"):
            item.add_marker(pytest.mark.browser)
        elif path in SLOW or item.name.partition("[")[0] in SLOW:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def _apart_from_the_user(tmp_path_factory):
    """No test, and no process that one starts, touches the user's kept work or tags, or meets their passcode."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VLMC_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        patch.setenv("VLMC_TAG_CACHE", str(tmp_path_factory.mktemp("tags")))
        patch.delenv("VLMC_PASSCODE", raising=False)
        yield


@pytest.fixture(scope="session")
def shared():
    """The reference data, which is not ours to ship."""
    if not SHARED.is_dir():
        pytest.skip("the reference data is not beside the checkout, in ../shared/data")
    return SHARED


@pytest.fixture(scope="session")
def rhythm_files(shared):
    return [shared / "rhythm" / "folha.txt", shared / "rhythm" / "publico.txt"]


@pytest.fixture(scope="session")
def folha(rhythm_files):
    return vlmc.read(rhythm_files[0])


@pytest.fixture(scope="session")
def publico(rhythm_files):
    return vlmc.read(rhythm_files[1])


@pytest.fixture
def cli(capsys):
    """Runs `vlmc` in this process, and gives its status, output and errors."""
    from vlmc_app.cli import main

    def run(*words):
        status = main([str(word) for word in words])
        output, errors = capsys.readouterr()
        # Which test is the first to need a kernel is a matter of chance.
        return status, output, re.sub(r"(?m)^Preparing the calculations.*\n", "", errors)

    return run
