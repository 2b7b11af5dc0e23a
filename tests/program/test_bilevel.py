"""Bilevel programs in MPS and AUX files."""
import csv
import gzip
import json

import pytest
from driver import INSTANCES, close, exported, refusal, run, save, solve, sweep, timeless

MPS = "".join(line for line in (INSTANCES / "water_permit.mps").open() if not line.startswith("*"))
NAMES = (INSTANCES / "water_permit.aux").read_text()
INDICES = "N 2\nM 2\nLC 1\nLC 2\nLR 0\nLR 1\nLO 3\nLO 2\nOS -1\n"
ANSWER = {"permit": 12, "clean": 5, "dirty": 2}
NO_FOLLOWER = "N 0 M 0 OS 1"
INTEGER = MPS.replace("    clean     welfare", "    m 'MARKER' 'INTORG'\n    clean     welfare").replace(
    "RHS\n", "    m 'MARKER' 'INTEND'\nRHS\n").replace("ENDATA", " PL bounds    clean\nENDATA")
# The follower fills a bag of size 4 with up to 2 of a, worth 5 each, and up to 3 of b, worth 2 each.
BAG = "ROWS\n N worth\n L size\nCOLUMNS\n a worth -5 size 1\n b worth -2 size 1\nRHS\n r size 4\n" \
      "BOUNDS\n UP u a 2\n UP u b 3\nENDATA\n"
INTERDICTION = "N 2\nM 3\nLC 2\nLC 3\nLR 1\nLR 2\nLR 3\nLO -5\nLO -2\nOS 1\nIC 4\nIC 3\nIB 2\n"


@pytest.fixture
def pair(tmp_path):
    def write(mps=MPS, aux=NAMES, name="p.mps", aux_name="p.aux"):
        for file, contents in ((name, mps), (aux_name, aux)):
            (tmp_path / file).write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return tmp_path / name
    return write


def changed(text, old, new):
    assert old in text
    return text.replace(old, new)


def leader(file, *options):
    return json.loads(run("convert", file, *options).stdout)["players"][0]


def assert_answer(result, objective=9, mean=ANSWER):
    (player,) = result["players"]
    assert (player["objective"], player["mean"]) == (close(objective), close(mean))


def test_the_example_has_the_answer_that_it_describes():
    assert_answer(solve(INSTANCES / "water_permit.mps"))


@pytest.mark.parametrize("aux", [
    INDICES,
    "N 2 M 2 LC 2 LC 1 LR 1 LR 0 LO -2 LO -3 OS 1",
    "N 2\nM 2\nLC clean\nLC dirty\nLR water\nLR machine\nLO 3\nLO 2\nOS -1\n",
    "N 2\nM 2\nOS -1\n@VARSBEGIN\nclean 3\ndirty 2\n@CONSTSBEGIN\nwater\nmachine\n",
    "N 2\nM 2\n@VARSBEGIN\nclean 3\ndirty 2\n@CONSTSBEGIN\nwater\nmachine\nOS -1\n",
    "@NUMVARS 2 @NUMCONSTRS 2 @VARSBEGIN clean -3 dirty -2 @VARSEND @CONSTRSBEGIN water machine @CONSTRSEND",
    NAMES.replace("CONSTRS", "CONSTR").replace("OBJSENSE", "OBJESENSE"),
    "@NAME\na mill\n@MPS\nelsewhere.mps\n" + NAMES + "@NAME\n",
    "# the mill\n\n" + INDICES.lower().replace(" ", "\t").replace("\n", " # a note\r\n"),
])
def test_every_dialect_gives_the_same_program(pair, aux):
    result = solve(pair(aux=aux))
    assert_answer(result)
    assert "warnings" not in result


@pytest.mark.parametrize("mps", [
    "\n".join("\t".join([""] * line.startswith(" ") + line.split()) for line in MPS.splitlines()),
    "\n".join(" ".join(line.split()) for line in MPS.splitlines()),
    "\n".join("  " + line for line in MPS.splitlines()),
    MPS.replace("\n", "\r"),
    MPS.lower().replace("\n", "\r\n").encode("utf-16"),
    changed(MPS, "OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"),
    changed(changed(MPS, "rhs", "   "), "bounds", "      "),
    changed(MPS, "machine   7", "machine   0.7D+01 $ hours"),
    changed(changed(MPS, " L  water", " N  other\n L  water"), "RHS\n", " dirty other 9\nRHS\n rhs other 1\n"),
    changed(MPS, "ROWS\n", "OBJNAME\n welfare\nROWS\n N  other\n"),
    MPS + "Notes may follow.\n",
])
def test_every_layout_gives_the_same_program(pair, mps):
    assert_answer(solve(pair(mps, INDICES)))


def test_names_in_fixed_layout_may_hold_blanks(pair):
    mps = MPS.replace("permit ", "a right").replace("machine", "row two").replace("rhs", "a b")
    assert_answer(solve(pair(mps, INDICES)), mean={"a right": 12, "clean": 5, "dirty": 2})
    assert "line 17: expected a number" in refusal(pair(changed(mps, "   12", "   1x"), INDICES))


def test_the_right_hand_side_of_the_objective_is_minus_its_constant(pair):
    assert_answer(solve(pair(changed(MPS, "RHS\n", "RHS\n rhs welfare -100\n"))), 109)


def test_the_leader_minimizes_without_a_sense(pair):
    assert_answer(solve(pair(changed(MPS, "OBJSENSE\n    MAX\n", ""))), -12, {"permit": 4, "clean": 0, "dirty": 4})


@pytest.mark.parametrize("comment", ["*SENSE:Maximize\n", "*sense: MAX\r\n"])
def test_the_sense_may_be_in_the_comment_that_pulp_writes(pair, comment):
    assert_answer(solve(pair(comment + changed(MPS, "OBJSENSE\n    MAX\n", ""))))
    assert solve(pair("*SENSE:Minimize\n" + changed(MPS, "OBJSENSE\n    MAX\n", "")))["total_objective"] == close(-12)
    contradicted = solve(pair("*SENSE:Minimize\n" + MPS))
    assert_answer(contradicted)
    assert "contradicts its OBJSENSE" in contradicted["warnings"][0]


def test_a_leaders_row_does_not_bind_the_follower(pair):
    mps = changed(changed(MPS, "COLUMNS\n", " L  smoke\nCOLUMNS\n"), "RHS\n", " dirty smoke 1\nRHS\n rhs smoke 1\n")
    assert_answer(solve(pair(mps)), 0, {"permit": 0, "clean": 0, "dirty": 0})


@pytest.mark.parametrize("own", [NAMES, changed(changed(INDICES, "M 2", "M 3"), "LR 1", "LR 1 LR 2")])
def test_an_empty_row_holds_or_fails_by_its_side(pair, own):
    mps = changed(MPS, "COLUMNS\n", " G  empty\nCOLUMNS\n")
    assert_answer(solve(pair(mps, own)))
    assert solve(pair(changed(mps, "RHS\n", "RHS\n rhs empty 1\n"), own))["status"] == "no_equilibrium"


@pytest.mark.parametrize("bounds, ends, integer", [
    ("", [0, None], False), ("UP b x 4", [0, 4], False), ("UP b x 0", [0, 0], False),
    ("UP b x -4", [None, -4], False), ("UP b x -4\n LO b x -6", [-6, -4], False), ("LO b x -2", [-2, None], False),
    ("FX b x 3", [3, 3], False), ("FR b x", [None, None], False), ("FR x", [None, None], False),
    ("MI b x", [None, None], False), ("UP b x 2\n MI b x", [None, 2], False), ("PL b x", [0, None], False),
    ("LO b x -Inf\n UP b x 1e30", [None, None], False), ("BV b x", [0, 1], True), ("BV x 1.", [0, 1], True),
    ("BV b x 1", [0, 1], True), ("LI b x 2", [2, None], True), ("UI b x 5", [0, 5], True)])
def test_bounds(pair, bounds, ends, integer):
    file = pair(f"ROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n {bounds}\nENDATA", NO_FOLLOWER)
    assert leader(file, "--relax-integers")["variables"] == {"x": ends}
    assert leader(file).get("integer") == (["x"] if integer else None)


def test_an_integer_column_is_binary_only_without_a_bound(pair):
    mps = "ROWS\n N c\nCOLUMNS\n m 'MARKER' 'INTORG'\n x c 1\n y c 1\n m 'MARKER' 'INTEND'\n z c 1\n" \
          "BOUNDS\n LO b y 0\nENDATA"
    assert leader(pair(mps, NO_FOLLOWER), "--relax-integers")["variables"] == {
        "x": [0, 1], "y": [0, None], "z": [0, None]}


@pytest.mark.parametrize("kind, width, ends", [("L", 2, [3, 5]), ("L", -2, [3, 5]), ("G", 2, [5, 7]), ("G", -2, [5, 7]),
                                               ("E", 2, [5, 7]), ("E", -2, [3, 5]), ("L", 0, [5, 5])])
def test_ranges(pair, kind, width, ends):
    mps = f"ROWS\n N c\n {kind} r\nCOLUMNS\n x c 1 r 1\nRHS\n b r 5\nRANGES\n b r {width}\nENDATA"
    assert [solve(pair(sense + mps, NO_FOLLOWER))["total_objective"] for sense in ("", "OBJSENSE MAX\n")] == close(ends)


def test_interdiction(pair):
    mean = {"interdict_a": 0.5, "interdict_b": 0, "a": 1, "b": 3}
    assert_answer(solve(pair(BAG, INTERDICTION), "--relax-integers"), 11, mean)
    # The budget pays for neither whole, and a larger one for a.
    assert_answer(solve(pair(BAG, INTERDICTION)), 14, {"interdict_a": 0, "interdict_b": 0, "a": 2, "b": 2})
    assert_answer(solve(pair("OBJSENSE MAX\n" + BAG.replace("-", ""), changed(INTERDICTION, "IB 2", "IB 5"))), -6,
                  {"interdict_a": 1, "interdict_b": 0, "a": 0, "b": 3})
    # Runs from before the variables were binary resume on this text.
    assert "description" not in run("convert", pair(BAG, INTERDICTION), "--relax-integers").stdout
    assert "p.aux: line 13: an interdiction needs finite upper bounds" in refusal(
        pair(changed(BAG, " UP u b 3\n", ""), INTERDICTION))
    assert "p.aux: line 12: an interdiction needs one IC for each of the MPS file's 2 columns, but has 1" in refusal(
        pair(BAG, changed(INTERDICTION, "IC 3\n", "")))
    assert list(leader(pair(BAG.replace(" b ", " interdict_a "), INTERDICTION))["variables"]) == [
        "interdict_a_1", "interdict_interdict_a"]


def test_names_survive_or_become_valid_and_distinct(pair):
    kept = ["u[0,2]", "x", "X", "1", "a.b", 'q"\\', "größe", "RHS", "market", "a_b"]
    names = [*kept, "a`b", "n" * 201, "n" * 202]
    columns = "".join(f" {name} c 1\n" for name in names)
    bounds = "".join(f" LO set {name} {k}\n" for k, name in enumerate(names))
    result = solve(pair(f"ROWS\n N c\nCOLUMNS\n{columns}BOUNDS\n{bounds}ENDATA", NO_FOLLOWER))
    assert result["players"][0]["mean"] == close(
        {name: k for k, name in enumerate([*kept, "a_b_1", "n" * 190, "n" * 190 + "_2"])})


def test_guesses_come_with_a_warning(pair):
    assert "no OS" in solve(pair(aux=changed(INDICES, "OS -1", "")))["warnings"][0]
    second_set = solve(pair(changed(MPS, "BOUNDS\n", " other machine 1\nBOUNDS\n")))
    assert_answer(second_set)
    assert "only the first" in second_set["warnings"][0]
    numbered = MPS.replace("permit", "1").replace("clean", "2").replace("dirty", "3")
    numbered = numbered.replace("water", "0").replace("machine", "1")
    by_index = solve(pair(numbered, INDICES))
    assert by_index["total_objective"] == close(9) and "read as indices" in by_index["warnings"][0]
    by_name = solve(pair(numbered, changed(INDICES, "LC 1\nLC 2", "LC 2\nLC 3")))
    assert by_name["total_objective"] == close(9) and "warnings" not in by_name


@pytest.mark.parametrize("old, new, message", [
    (MPS, "", "the file is empty"),
    (MPS, '{"format": "nasp-game"}', "line 1: expected an MPS file"),
    (MPS, "ROWS\n N c\nENDATA", "line 3: the file has no columns"),
    ("ENDATA\n", "", "line 18: the file ends without ENDATA"),
    ("MAX", "UP", "line 3: expected MIN or MAX"),
    ("ROWS", "OBJNAME water\nROWS", "line 4: OBJNAME is 'water', but no N row"),
    (" L  water", " X  water", "line 6: expected one of N, L, G and E"),
    (" L  machine", " L  water", "line 7: two rows are named 'water'"),
    ("clean     machine   1", "clean     mashine   1", "line 11: the row 'mashine' is not in ROWS"),
    ("clean     machine   1", "clean     water     1", "line 11: the column 'clean' has the row 'water' twice"),
    ("clean     machine   1", "clean     machine", "line 11: expected a column, and one or two pairs"),
    ("clean     machine   1", "clean     machine   1,5", "line 11: expected a number with a decimal point"),
    ("clean     machine   1", "clean     machine   nan", "line 11: expected a number for a coefficient"),
    ("clean     machine   1", "clean     machine   1e16", "line 11: a coefficient is '1e16', but may be at most"),
    ("RHS", " m 'MARKER' 'INT'\nRHS", "line 14: expected the marker 'INTORG' or 'INTEND'"),
    ("RHS", " S1 m 'MARKER' 'SOSORG'\nRHS", "line 14: the marker SOSORG is for special ordered sets"),
    ("machine   7", "machine 7 machine 8", "line 15: RHS has the row 'machine' twice"),
    ("machine   7", "machine   -1e30", "line 15: no point meets the infinite right-hand side"),
    ("machine   7", "welfare   1e30", "line 15: the objective's constant is infinite"),
    ("machine   7", "machine -1e15\nRANGES\n r machine 1e15", "line 17: the range of the row 'machine' ends beyond"),
    ("BOUNDS", "BOUND", "line 16: unknown section 'BOUND'; did you mean 'BOUNDS'?"),
    ("dirty     4", "filthy    4", "line 18: the column 'filthy' is not in COLUMNS"),
    ("dirty     4", "dirty", "line 18: expected a bound, its set, a column and a number"),
    (" UP bounds    dirty", " XX bounds    dirty", "line 18: expected one of the bounds"),
    (" UP bounds    dirty", " SC bounds    dirty", "line 18: the bound SC is for semicontinuous variables"),
    ("ENDATA", " LO bounds dirty 5\nENDATA", "line 19: no value of the column 'dirty' lies between its bounds 5 and 4"),
    ("ENDATA", "QUADOBJ\n clean clean 1\nENDATA", "line 19: the section QUADOBJ is for a quadratic objective"),
    ("ENDATA", "QCMATRIX water\nENDATA", "line 19: the section QCMATRIX is for quadratic constraints"),
    ("ENDATA", "SOS\n S1 SOS s 1\nENDATA", "line 19: the section SOS is for special ordered sets"),
    ("ENDATA", "INDICATORS\nENDATA", "line 19: the section INDICATORS is for indicator constraints"),
    ("ENDATA", "ENDATA\nNAME more\nQSECTION\nENDATA", "line 21: the section QSECTION is for quadratic terms"),
])
def test_a_broken_mps_file_is_refused_with_its_line(pair, old, new, message):
    assert f"p.mps: {message}" in refusal(pair(changed(MPS, old, new)))


@pytest.mark.parametrize("aux, old, new, message", [
    (INDICES, INDICES, "# nothing\n", "the file is empty"),
    (INDICES, "N 2\n", "", "line 8: the file ends without N or @NUMVARS"),
    (INDICES, "M 2\n", "", "line 8: the file ends without M or @NUMCONSTRS"),
    (INDICES, "N 2", "N 2.5", "line 1: expected a whole number"),
    (INDICES, "N 2", "N 3", "line 1: N is 3, but the file lists 2 columns"),
    (INDICES, "LO 2\n", "", "line 1: N is 2, but the file lists 1 cost"),
    (INDICES, "LR 1\n", "", "line 2: M is 2, but the file lists 1 row"),
    (INDICES, "LC 2", "LC 3", "line 4: there is no column 3: the program has 3 columns, counted from 0"),
    (INDICES, "LC 2", "LC 1", "line 4: the column '1' is listed in line 3 already"),
    (INDICES, "LR 1", "LR -1", "line 6: there is no constraint -1"),
    (INDICES, "LR 1", "LX 1", "line 6: expected a key of an AUX file"),
    (INDICES, "LO 2", "LO two", "line 8: expected a number for 'LO', but found 'two'"),
    (INDICES, "OS -1", "OS 0", "line 9: expected 1 or MIN, or -1 or MAX"),
    (INDICES, "OS -1", "OS", "line 9: 'OS' has no value"),
    (INDICES, "OS -1", "OS -1\nOS 1", "line 10: 'OS' repeats what line 9 gives"),
    (INDICES, "OS -1", "OS -1\nIC 1", "line 10: the file has IC, but ends without IB"),
    (NAMES, "clean 3", "claen 3", "line 8: the MPS file has no column named 'claen'; did you mean 'clean'?"),
    (NAMES, "clean 3", "1 3", "line 8: the MPS file has no column named '1'"),
    (NAMES, "dirty 2", "dirty", "line 9: the column 'dirty' has no cost"),
    (NAMES, "water", "welfare", "line 12: the MPS file has no constraint named 'welfare'"),
    (NAMES, "@VARSEND", "@VARSENT", "line 10: expected a key of an AUX file"),
])
def test_a_broken_aux_file_is_refused_with_its_line(pair, aux, old, new, message):
    assert f"p.mps: p.aux: {message}" in refusal(pair(aux=changed(aux, old, new)))


def test_the_files_come_as_a_pair(pair, tmp_path):
    assert "p.mps: expected the AUX file p.aux or p.txt" in refusal(pair(aux_name="other.aux"))
    assert "name the MPS file" in refusal(tmp_path / "other.aux")
    assert_answer(solve(pair(aux_name="p.txt")))
    assert_answer(solve(pair(name="Q.MPS", aux_name="Q.AUX")))
    assert "also an input" in refusal("convert", pair(), "--output", tmp_path / "p.aux", "--overwrite")


def test_packed_files(pair):
    packed = gzip.compress(MPS.encode())
    for contents in (packed, MPS, gzip.compress(MPS[:99].encode()) + gzip.compress(MPS[99:].encode())):
        assert_answer(solve(pair(contents, name="p.mps.gz")))
    assert_answer(solve(pair(packed, gzip.compress(NAMES.encode()), "q.mps.gz", "q.aux.gz")))
    for contents, message in ((packed[:-9], "cut short"), (packed[:-8] + bytes(8), "damaged"),
                              (gzip.compress(b" " * 64_000_001, 1), "over the limit of 64 MB")):
        assert message in refusal(pair(contents, name="p.mps.gz"))


def test_a_continuous_link_to_integer_columns_needs_the_option_in_every_command(pair, tmp_path):
    file = pair(INTEGER)
    result = save(tmp_path / "result", solve(file, "--relax-integers"))
    assert_answer(json.loads(result.read_text()))
    for command in (["solve", file], ["convert", file], ["verify", file, result]):
        message = refusal(*command)
        assert "continuous variable 'permit'" in message and "--relax-integers" in message
        run(*command, "--relax-integers")
    assert "--relax-integers" in sweep(file, code=2)[0]["reason"]
    assert_answer(sweep(file, "--relax-integers", "--select-max", "clean")[0])
    assert "dusty" in refusal("sweep", file, "--relax-integers", "--select-max", "dusty")


def test_the_integer_columns_of_both_levels_are_kept(pair):
    file = pair(changed(BAG, " UP u", " UI u"), changed(INTERDICTION, "IB 2", "IB 4"))
    converted = leader(file)
    assert (converted["integer"], converted["followers"][0]["integer"]) == (["interdict_a", "interdict_b"], ["a", "b"])
    assert_answer(solve(file), 6, {"interdict_a": 1, "interdict_b": 0, "a": 0, "b": 3})


def test_a_converted_program_has_the_same_answer(pair, tmp_path):
    run("convert", pair(), "--output", tmp_path / "game.json")
    assert_answer(solve(tmp_path / "game.json"))


def test_a_folder_stands_for_its_programs_and_not_their_aux_files(pair, tmp_path):
    pair()
    pair(gzip.compress(BAG.encode()), INTERDICTION, "q.mps.gz", "q.txt")
    pair(aux="N", name="r.mps", aux_name="r.aux")
    results = sweep(tmp_path, code=2)
    assert [result["instance"] for result in results] == [str(tmp_path / n) for n in ("p.mps", "q.mps.gz", "r.mps")]
    assert [result["total_objective"] for result in results[:2]] == close([9, 14])
    assert "r.aux: line 1" in results[2]["reason"]
    assert timeless(sweep(tmp_path, ranks=2, code=2)) == timeless(results)


@pytest.mark.parametrize("command", ["solve", "sweep"])
def test_a_stored_run_needs_neither_the_files_nor_the_option(pair, tmp_path, command):
    file, stored = pair(INTEGER.replace("clean", "u[0,2]"), INDICES), tmp_path / "run.h5"
    arguments = [command, file, "--output", stored, "--resume"]
    run(*arguments, "--relax-integers")
    assert "is complete" in run(*arguments, "--relax-integers").stderr
    assert "--relax-integers" in refusal(*arguments)
    (tmp_path / "p.aux").write_text(changed(INDICES, "LO 3", "LO 4"))
    assert f"the contents of {file} or of its AUX file changed" in refusal(*arguments, "--relax-integers")
    file.unlink()
    assert "1 verified" in run("verify", stored).stdout
    assert_answer(exported(stored)[0], mean={"permit": 12, "u[0,2]": 5, "dirty": 2})
    assert any("u[0,2]" in row for row in csv.reader(run("export", stored, "--table", "variables").stdout.splitlines()))
    assert "u[0,2]" in run("report", stored).stdout
