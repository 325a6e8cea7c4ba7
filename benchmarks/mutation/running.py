"""What a fork does: it maps the lines that a file's tests run, or it runs chosen tests on one mutant."""

import collections
import fcntl
import importlib
import importlib.machinery
import signal
import sys
import time
import traceback
from pathlib import Path

import coverage
import pytest
from numba.core import caching, errors, event

PYTEST_OPTIONS = ["-q", "--tb=short", "--randomly-dont-reorganize", "-p", "no:cacheprovider"]
# A test hangs if it takes this many times its usual CPU time, and a margin for loading modules and kernels.
HANG_FACTOR = 5
HANG_MARGIN_SECONDS = 10
COLLECTION_SECONDS = 60
WAITING_SECONDS = 300  # on the wall clock, for a deadlock, which uses no CPU
FIRST_BATCH_SECONDS = 1.0


class Clock(event.Listener):
    """CPU seconds, which a busy machine does not stretch. It stands still while a cached kernel is compiled."""

    def __init__(self):
        self._depth = 0
        self._compiling_seconds = 0.0
        self._paused_at = 0.0
        self._seconds_to_hang = 0.0
        event.register("numba:compile", self)

    def now(self):
        return time.process_time() - self._compiling_seconds

    def end_process_after(self, seconds):
        """The signals have no handlers, so they also end a kernel that never returns to Python."""
        signal.setitimer(signal.ITIMER_PROF, seconds)
        signal.setitimer(signal.ITIMER_REAL, seconds + WAITING_SECONDS)

    def on_start(self, happening):
        if happening.data["dispatcher"].stats.cache_path is None:
            return
        self._depth += 1
        if self._depth == 1:
            self._paused_at = time.process_time()
            self._seconds_to_hang = signal.setitimer(signal.ITIMER_PROF, 0)[0]

    def on_end(self, happening):
        if happening.data["dispatcher"].stats.cache_path is None:
            return
        self._depth -= 1
        if self._depth == 0:
            self._compiling_seconds += time.process_time() - self._paused_at
            signal.setitimer(signal.ITIMER_PROF, self._seconds_to_hang)


def module_name(path):
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def map_lines(tree, statistical_paths, test_file):
    """The seconds of each test in the file, the tests that failed, and the lines that ran in each context.

    A context is a test's id, or "import" for the import of netmoments, or "collection" for that of the test file.
    """
    _take_turns_at_kernel_cache(tree.parent / "kernel-lock")
    tracer = coverage.Coverage(data_file=None, config_file=False, include=[f"{tree}/netmoments/*", f"{tree}/tests/*"])
    tracer.set_option("run:core", "ctrace")  # the default of newer Pythons has no contexts
    tracer.start()
    tracer.switch_context("import")
    modules = [importlib.import_module(module_name(path)) for path in statistical_paths]
    if not Path(sys.modules["netmoments"].__file__).is_relative_to(tree):
        raise RuntimeError(f"netmoments was not imported from {tree}")
    _compile_every_kernel()
    tracer.switch_context("collection")
    mapper = Mapper(tracer, modules)
    exit_code = pytest.main([test_file, *PYTEST_OPTIONS], plugins=[mapper])
    tracer.stop()
    if exit_code not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED, pytest.ExitCode.NO_TESTS_COLLECTED):
        raise RuntimeError(f"pytest could not run {test_file}")
    data = tracer.get_data()
    lines = collections.defaultdict(lambda: collections.defaultdict(list))
    for file in data.measured_files():
        path = Path(file).relative_to(tree).as_posix()
        for line, contexts in data.contexts_by_lineno(file).items():
            for context in contexts:
                lines[context][path].append(line)
    return {"seconds": mapper.seconds, "failed": mapper.failed, "lines": lines}


class Mapper:
    """A pytest plugin that times each test, and gives it a context of its own."""

    def __init__(self, tracer, modules):
        self.seconds = {}
        self.failed = []
        self._tracer = tracer
        self._clock = Clock()
        self._memoised = []
        for module in modules:
            for value in vars(module).values():
                if hasattr(value, "cache_clear") and value.__module__ == module.__name__:
                    self._memoised.append(value)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        for function in self._memoised:
            function.cache_clear()  # or only the first test to call it would be seen to run its lines
        self._tracer.switch_context(item.nodeid)
        started = self._clock.now()
        result = yield
        self.seconds[item.nodeid] = self._clock.now() - started
        return result

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.failed.append(report.nodeid)


def _take_turns_at_kernel_cache(lock_path):
    """Two processes that save a kernel at once could give two of its signatures the same file."""

    def locked(method):
        def call(*arguments):
            with lock_path.open("w") as file:
                fcntl.flock(file, fcntl.LOCK_EX)
                return method(*arguments)

        return call

    caching.IndexDataCacheFile.save = locked(caching.IndexDataCacheFile.save)
    caching.IndexDataCacheFile.load = locked(caching.IndexDataCacheFile.load)


def try_mutant(tree, mutant, tests, stale_names, cap):
    """The status of the mutant and the reason for it. `tests` has the usual seconds of each, in the order to run."""
    _mutate_on_import(tree, mutant)
    _protect_kernel_cache(stale_names)
    _compile_every_kernel()
    judge = Judge(tree, mutant, cap)
    for batch in _batches(tests):
        judge.run(batch)
        if judge.verdict:
            return judge.verdict
    return "survived", f"{judge.n_run} tests passed"


def _compile_every_kernel():
    """The interpreter of small calls reads a kernel's source from its file, which does not hold the mutant."""
    importlib.import_module("netmoments.interpreter.calls").allowance.seconds_left = 0


def _batches(tests):
    """The first few tests kill most mutants, which then need not import the files of the others."""
    first = {}
    rest = {}
    elapsed = 0.0
    for test, seconds in tests.items():
        batch = first if elapsed < FIRST_BATCH_SECONDS else rest
        batch[test] = seconds
        elapsed += seconds
    return [batch for batch in (first, rest) if batch]


def _mutate_on_import(tree, mutant):
    """The mutant exists only in memory, so no kernel's stamp changes, and no bytecode of it is saved."""
    file = tree / mutant.path
    code = compile(mutant.applied_to(file.read_text(encoding="utf-8")), str(file), "exec")
    loader = importlib.machinery.SourceFileLoader
    get_code = loader.get_code

    def get_mutated_code(self, name):
        return code if self.path == str(file) else get_code(self, name)

    loader.get_code = get_mutated_code


def _protect_kernel_cache(stale_names):
    """A kernel with one of these (module, name) pairs is compiled again, and nothing is written to the cache."""
    load_overload = caching.Cache.load_overload

    def load_unless_stale(self, signature, context):
        function = self._py_func
        if (function.__module__, function.__qualname__.partition(".")[0]) in stale_names:
            return None
        return load_overload(self, signature, context)

    caching.Cache.load_overload = load_unless_stale
    caching.Cache.save_overload = lambda *_: None
    caching.Cache.flush = lambda *_: None


class Judge:
    """A pytest plugin that runs tests in a given order, until one fails or the time is spent."""

    def __init__(self, tree, mutant, cap):
        self.verdict = None
        self.n_run = 0
        self._place = str(tree / mutant.path), mutant.line
        self._swaps_operator = mutant.swaps_operator
        self._seconds_left = cap
        self._clock = Clock()
        self._tests = {}

    def run(self, tests):
        self._tests = tests
        self._clock.end_process_after(COLLECTION_SECONDS)
        files = sorted({test.partition("::")[0] for test in tests})
        exit_code = pytest.main([*files, "--exitfirst", *PYTEST_OPTIONS, "--tb=no"], plugins=[self])
        if exit_code != pytest.ExitCode.OK and self.verdict is None:
            self.verdict = "error", f"pytest ended with {exit_code!r}"

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        by_id = {item.nodeid: item for item in items}
        items[:] = [by_id[test] for test in self._tests if test in by_id]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        self._clock.end_process_after(HANG_MARGIN_SECONDS + HANG_FACTOR * self._tests[item.nodeid])
        started = self._clock.now()
        result = yield
        self.n_run += 1
        self._seconds_left -= self._clock.now() - started
        if self._seconds_left < 0 and self.verdict is None:
            self.verdict = "survived", f"{self.n_run} tests passed"
            item.session.shouldstop = "the time is spent"
        return result

    def pytest_runtest_logreport(self, report):
        if report.failed and self.verdict is None:
            self.verdict = "killed", report.nodeid

    def pytest_exception_interact(self, node, call):
        error = call.excinfo.value
        status = "invalid" if self._is_ill_typed(error) else "killed"
        self.verdict = status, f"{node.nodeid}: {type(error).__name__}"

    def _is_ill_typed(self, error):
        """Whether the new operator does not suit the types, in a kernel or on the mutated line."""
        if not self._swaps_operator:
            return False
        if isinstance(error, errors.TypingError):
            return True
        if not isinstance(error, TypeError):
            return False
        innermost = traceback.extract_tb(error.__traceback__)[-1]
        return (innermost.filename, innermost.lineno) == self._place
