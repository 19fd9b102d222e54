format: 1
supplier: Example Electronics (synthetic)
remarks: All parts and figures are made up.
parts: [bom.csv, ratings.csv]
