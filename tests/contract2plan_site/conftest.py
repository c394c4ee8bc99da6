import pytest

AGREEMENT = """SUPPLY AGREEMENT
Effective Date: January 1, 2026
Supplier: Harbor Fasteners (HF)

1. Products. This Agreement covers Part B-10.

2. Minimum Order. The minimum order quantity is 100 units.

3. Lead Time. The lead time is two (2) weeks.

4. Price. The price is $3.00 per unit.

Signed for Buyer: /s/ R. Vale
Signed for Supplier: /s/ T. Moss
"""
FILES = {
    "plan.toml": "start = 2027-01-04\nperiod = 'week'\nperiods = 6\ncurrency = 'USD'\n",
    "sites.csv": "site\nPLANT\n",
    "suppliers.csv": "supplier,name\nHF,Harbor Fasteners\n",
    "items.csv": "item,name,holding_cost\nB-10,Bolt,0.1\n",
    "sources.csv": "supplier,item\nHF,B-10\n",
    "demand.csv": "site,item,date,quantity\nPLANT,B-10,2027-02-01,40\n",
    "documents/agreement.txt": AGREEMENT,
}


@pytest.fixture
def case(tmp_path):
    """A case whose best plan is one order of 100 bolts, for 312 in all."""
    folder = tmp_path / "a case"
    (folder / "documents").mkdir(parents=True)
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder
