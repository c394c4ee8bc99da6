from tests.support.documents import (
    clause_with,
    clauses_of,
    headings_of,
    html_table,
    read,
    tables_of,
)


def test_only_what_a_browser_shows_is_read():
    unseen = "<title>T</title><style>p {}</style><script>var moq = 1</script>"
    body = '<p>Order <b>4</b>0\n units<span style="display: none"> or 1</span>.</p>'
    assert clauses_of(read(f"<html><head>{unseen}</head>{body}")) == ["Order 40 units."]


def test_text_after_the_closing_tag_is_read():
    assert clauses_of(read("<html><body>One.</body></html><p>Two.</p>")) == ["One.", "Two."]


def test_headings_nest_by_level():
    document = read("<h1>terms</h1><h2>blue</h2><p>One.</p><h2>red</h2><p>Two.</p>")
    assert headings_of(document, clause_with(document, "Two.")) == ["terms", "red"]


def test_list_items_are_numbered():
    document = read('<html><ol start="3"><li>It is:<ol><li>one;<li>two.</ol><li><p>It ends.</ol>')
    assert [clause.number for clause in document.clauses] == ["3", "3(a)", "3(b)", "4"]


def test_spanning_cells_stand_in_all_their_positions():
    rows = '<tr><th>Part<th colspan="2">Tier<tr><td rowspan="2">K-1<td>10<td>2.00<tr><td>99<td>1.80'
    (table,) = tables_of(read(f"<table>{rows}</table>"))
    assert table == [["Part", "Tier", "Tier"], ["K-1", "10", "2.00"], ["K-1", "99", "1.80"]]


def test_a_table_inside_a_layout_table_is_the_table():
    rows = [["Part", "Price"], ["K-1", "4.00"]]
    document = read(f"<table><tr><td>Menu.</td><td>{html_table(rows)}</td></tr></table>")
    assert (clauses_of(document), tables_of(document)) == (["Menu."], [rows])


def test_a_currency_sign_in_a_cell_of_its_own_joins_its_amount():
    rows = [["Part", "", "Price"], ["K-1", "$", "4.00"], ["K-2", "$", "5.00"]]
    assert tables_of(read(html_table(rows)))[0][1] == ["K-1", "", "$4.00"]


def test_an_old_price_that_is_struck_out_is_not_read():
    document = read("<table><tr><td>K-1<td><s>5.00</s> 4.00</table>")
    assert tables_of(document) == [[["K-1", "4.00"]]]


def test_the_declared_code_page_is_used():
    assert clauses_of(read('<meta charset="koi8-r"><p>Цена</p>'.encode("koi8-r"))) == ["Цена"]
