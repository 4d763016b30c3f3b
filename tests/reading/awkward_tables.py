"""Tables of the kinds that HEPData's records have. Their numbers are made up."""

import yaml

ENERGIES = "sqrt(s) [GeV]", [9.2, 62.4]
NPART = "Npart", [300, 90]
CENTRAL, AT_39 = ("centrality", "0-10%"), ("energy", "39 GeV")


def table(header, *qualifiers, against=ENERGIES, more=(), **about):
    """Return HEPData's YAML of the values 0.7 ± 0.03 and 0.8 ± 0.03, in one or more columns."""
    values = [{"value": v, "errors": [{"label": "stat", "symerror": 0.03}]} for v in (0.7, 0.8)]
    columns = [
        {
            "header": {"name": name},
            "qualifiers": [{"name": key, "value": value} for key, value in qualifiers],
            "values": [dict(each, errors=[dict(each["errors"][0])]) for each in values],
        }
        for name in (header, *more)
    ]
    rows = [{"header": {"name": against[0]}, "values": [{"value": v} for v in against[1]]}]
    return yaml.safe_dump(about | {"independent_variables": rows, "dependent_variables": columns})


def reaction(text):
    return [{"name": "reactions", "values": [text]}]


MEASUREMENTS = {
    "model in the name": table("net-proton C3/C2", CENTRAL, name="AMPT curves"),
    "model in the text": table("net-kaon C2", CENTRAL, description="SMASH results for kaons."),
    "model in the header": table("net-proton C3/C2 (HRG)", CENTRAL),
    "beside a model": table("net-proton C2", CENTRAL, description="Data compared with UrQMD"),
    "kaons in the reaction": table("C2/C1", CENTRAL, keywords=reaction("AU AU --> K+ X")),
    "kaons in the text": table("C2/C1", CENTRAL, description=r"Moments of $\Delta N_K$"),
    "earlier scan": table("net-proton C2/C1", CENTRAL, description="BES-I results"),
    "both scans": table("net-proton C2/C1", CENTRAL, description="BES-I and BES-II results"),
    "middles": table("net-proton C2/C1", AT_39, against=("centrality (%)", [5, 15])),
    "momentum": table("C2/<p+pbar>", CENTRAL, description="We took momentum: 0.6 < p < 2 GeV/c"),
    "other class": table("net-proton C2", CENTRAL, description="Unlike what 30-40% events show"),
    "other estimator": table("net-proton C2 RefMult3X", CENTRAL, description="Some use RefMult3"),
    "no energy": table("antiproton C3/C2 w/ weights", against=("mean Npart", [300, 90])),
    "bare energy": table("Net-Proton 54.4 C2/C1", against=("pT bin", ["0.4-0.9", "0.4-1.7"])),
    "nameless yield": "energy,centrality,dN/dy,error\n27,0-5%,0.7,0.03\n27,5-10%,0.8,0.03\n",
    "nameless columns": "beam,result,error\n9.2,0.7,0.03\n62.4,0.8,0.03\n",
    "kappa": table("net-proton C3/C1", CENTRAL, more=["proton κ3/κ1"]),
    "covariance": table(r"$\sigma^{11}_{pk}/\sigma^{2}_{k}$", CENTRAL),
    "unreadable class": table("net-proton C2", ("centrality", "bin 3 of 9")),
    "unreadable cut": table("net-proton C2", CENTRAL, ("PT", "as in Table 1")),
    "unreadable system": table("net-proton C2", CENTRAL, ("system", "isobars")),
    "unclear particle": table("kaon C2", CENTRAL),
    "twins": table("net-proton C2 (loose)", CENTRAL, more=["net-proton C2"]),
    "significance": table("Significance of net-proton C4/C2", CENTRAL),
    "mu": table("net-kaon σ²/μ", CENTRAL, more=["net-kaon μ"]),
    "estimator in brackets": table("net-proton C2", ("CENTRALITY", "10-20% [RefMult3X]")),
    "for each pair": table("pi- (dN/dy)/(<Npart>/2)", AT_39, against=NPART),
    "for each pair, alone": table("pi- dN/dy per participant pair", CENTRAL),
    "pair in the text": table("K+ dN/dy", AT_39, against=NPART, description="Per participant pair"),
    "pair, oddly": table("2 dN/dy / Npart", AT_39, ("particle", "K+"), against=NPART),
    "baseline": table("net-proton C4/C2", CENTRAL, description="Poisson expectation"),
    "model in a later sentence": table("p C2", CENTRAL, description="Our C2. Bands are UrQMD"),
    "protons in the text": table("C2", CENTRAL, description=r"Cumulants of $\Delta N_p$"),
    "feed-down": table("C2", CENTRAL, description="Not corrected for Lambda feed-down"),
    "class after its estimator": table("net-proton C2", ("centrality", "RefMult3: 20-30%")),
    "sigma": table("σ", CENTRAL, ("particle", "net-kaon")),
    "mean": table("net-kaon Mean", CENTRAL),
    "unknown row": "energy,particle,dN/dy\n27,K-,0.7\n27,Sigma,5\n27,pi-,0.8\n",
    "no class or particle": "energy,C2,error\n9.2,0.7,0.03\n62.4,0.8,0.03\n",
}
RATIOS = {
    "radius": table("R", name="Fit parameters"),
    "radius in a CSV": "energy,R (fm)\n9.2,0.7\n62.4,0.8\n",
    "other ratio": table("Ratio", description="Strange over light hadrons"),
    "protons' other ratio": table("Ratio", description="R_CP of protons and antiprotons"),
    "said in the text": table("Ratio", description="The pbar/p ratio at our energies"),
    "misnamed qualifier": table("pbar/p", ("Npart", "39 GeV"), against=NPART),
    "two classes": "energy,centrality,pbar/p\n27,0-5%,0.7\n27,5-10%,0.8\n",
}
