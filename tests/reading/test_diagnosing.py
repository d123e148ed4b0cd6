def test_the_words_in_a_cell_do_not_change_the_advice(cli):
    said = cli("cluster", "-", stdin="x\n" + "1\n" * 9 + "it is missing\n", code=2).stderr
    assert "is not a number" in said and "would fill" not in said


def test_a_missing_vector_is_a_missing_value(cli):
    text = "id,v\n" + "".join(f'a{i},"[{i}, 1]"\n' for i in range(12)) + "b,\n"
    assert (
        "row 14, column 'v': the number is missing"
        in cli("cluster", "-", stdin=text, code=2).stderr
    )
