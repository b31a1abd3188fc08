# An example of a model that is an outside program.
$1 == "PLATE" { breadth = $2; thickness = $3 }
$1 == "STEEL" { yield_stress = $2; modulus = $3 }
END {
    slenderness = breadth / thickness * sqrt(yield_stress / modulus)
    if (slenderness < 1) slenderness = 1
    printf "ULTIMATE STRESS %.6f\n", yield_stress * (2 / slenderness - 1 / slenderness ^ 2)
}
