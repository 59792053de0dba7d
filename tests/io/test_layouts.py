"""A sample for each publisher whose layout is known. The figures are made up."""

import io

import pytest

import netsway as ns
from netsway.reading.layouts import known_layouts
from support import edges_of, read, says, warnings_said

BULK_EDGES = (
    "refYear,reporterCode,flowCode,partnerCode,partner2Code,cmdCode,"
    "customsCode,motCode,primaryValue"
)
SAMPLES = {
    "UN Comtrade": (
        f"{BULK_EDGES}\n"
        + "".join(
            f"2020,276,M,{partner},{second},1001,{customs},{mode},10\n"
            for partner in (0, 251)
            for second in (0, 56)
            for customs in ("C00", "C01")
            for mode in (0, 2100)
        ),
        {(251, 276): 10},
    ),
    "UN Comtrade, legacy download": (
        "Year,Trade Flow Code,Trade Flow,Reporter Code,Reporter,Partner Code,Partner,"
        "Commodity Code,Netweight (kg),Trade Value (US$)\n"
        "2017,1,Import,276,Germany,0,World,27,1,15\n2017,1,Import,276,Germany,579,Norway,27,1,10\n"
        "2017,4,Re-Import,276,Germany,579,Norway,27,1,2\n",
        {("Norway", "Germany"): 10},
    ),
    "UN Comtrade, legacy API": (
        "yr,rgCode,rtCode,rtTitle,ptCode,ptTitle,cmdCode,TradeValue\n"
        "2017,2,276,Germany,0,World,27,15\n2017,2,276,Germany,579,Norway,27,10\n",
        {("Germany", "Norway"): 10},
    ),
    "CEPII's BACI": ("t,i,j,k,v,q\n2020,4,8,010121,1.5,NA\n", {(4, 8): 1.5}),
    "Eurostat": (
        "DATAFLOW,LAST UPDATE,freq,siec,partner,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        "ESTAT:NRG_TI_GAS(1.0),x,A,G3000,NO,TJ,DE,2020,10,p\n"
        "ESTAT:NRG_TI_GAS(1.0),x,A,G3000,TOTAL,TJ,DE,2020,30,\n",
        {("NO", "DE"): 10},
    ),
    "BIS banking statistics": (
        "L_POSITION:Balance sheet position,L_REP_CTY:Reporting country,"
        "L_CP_COUNTRY:Counterparty country,L_CP_SECTOR:Counterparty sector,OBS_VALUE:Value\n"
        "C:Total claims,DE:Germany,GR:Greece,A:All sectors,40\n"
        "C:Total claims,DE:Germany,GR:Greece,B:Banks,15\n"
        "C:Total claims,DE:Germany,5J:All countries,A:All sectors,900\n",
        {("GR:Greece", "DE:Germany"): 40},
    ),
    "IMF Direction of Trade Statistics": (
        "Country Name,Country Code,Indicator Name,Indicator Code,Counterpart Country Name,"
        "Counterpart Country Code,Attribute,2020\n"
        'Peru,293,"Goods, Value of Imports, CIF",TMG_CIF_USD,Chile,228,Value,11\n'
        'Peru,293,"Goods, Value of Imports, FOB",TMG_FOB_USD,Chile,228,Value,10\n'
        'Peru,293,"Goods, Value of Imports, CIF",TMG_CIF_USD,World,001,Value,90\n',
        {("Chile", "Peru"): 11},
    ),
    "IMF International Trade in Goods": (
        "COUNTRY,INDICATOR,COUNTERPART_COUNTRY,TIME_PERIOD,OBS_VALUE\n"
        "PER,XG_FOB_USD,CHL,2020,5\nPER,XG_FOB_USD,G001,2020,50\n",
        {("PER", "CHL"): 5},
    ),
    "WITS": (
        "ReporterISO3,PartnerISO3,ProductCode,Year,TradeFlowName,TradeValue in 1000 USD\n"
        "PER,CHL,1001,2020,Import,5\nPER,CHL,1001,2020,Gross Imp.,5\nPER,WLD,1001,2020,Import,9\n",
        {("CHL", "PER"): 5},
    ),
    "FAOSTAT detailed trade matrix": (
        "Reporter Country Code,Reporter Countries,Partner Country Code,Partner Countries,Item,"
        "Element Code,Element,Year,Unit,Value,Flag\n"
        "68,France,100,India,Wheat,5910,Export Quantity,2020,t,7,A\n",
        {("France", "India"): 7},
    ),
    "Correlates of War dyadic trade": (
        "ccode1,ccode2,year,importer1,importer2,flow1,flow2,version\n2,20,2000,USA,Canada,9,4,4\n",
        {("Canada", "USA"): 9, ("USA", "Canada"): 4},
    ),
    "A list of contacts": (
        "time,node_a,node_b,status_a,status_b\n140,454,640,P,N\n160,640,454,N,P\n",
        {(454, 640): 2},
    ),
}


def test_every_layout_has_a_sample_and_a_source():
    assert {layout.name for layout in known_layouts()} == set(SAMPLES)
    assert all(layout.checked_against for layout in known_layouts())


@pytest.mark.parametrize("spelling", [str, str.upper])
@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_reads_right_and_replays(name, spelling, tmp_path):
    text, edges = SAMPLES[name]
    header, _, body = text.partition("\n")
    text = f"{spelling(header)}\n{body}"
    with warnings_said() as said:
        graph = read(text)
        graph.recipe.write(tmp_path / "recipe.toml")
        again = read(text, recipe=tmp_path / "recipe.toml")
    assert edges_of(graph) == edges_of(again) == edges
    assert name in str(graph.recipe)
    assert [text for text in said if "never report" not in text] == []


def test_eurostats_tsv_does_not_say_its_direction():
    text = "freq,unit,partner,geo\\TIME_PERIOD\t2020 \t2021 \nA,MIO_EUR,FR,DE\t10 \t11 p\n"
    with says("direction is in doubt"):
        ns.read_panel(io.StringIO(text))
    with warnings_said():
        years = ns.read_panel(io.StringIO(text), reported_by="importer")
    assert [edges_of(graph) for graph in years.values()] == [{("FR", "DE"): 10}, {("FR", "DE"): 11}]


def test_an_input_output_table_is_its_square():
    text = ",A01,B05,HFCE,GFCF,OUT\nA01,0,2,5,1,8\nB05,3,0,4,2,9\nVA,5,7,0,0,12\nOUT,8,9,9,3,29\n"
    with says("Read the square of 2"):
        assert edges_of(read(text)) == {("A01", "B05"): 2, ("B05", "A01"): 3}
