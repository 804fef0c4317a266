# The sources of the shipped data and of the recipes. A file in published/ is credited to the key
# that it is named after. A title or an author that we have not seen is left out.
# Most families in published/*.jsonl were read from SageMath's tables, and are credited to the source
# that those cite. The edges in published/alpoge2026.jsonl are from this project's search.
paley1933:
  authors: R. E. A. C. Paley
  title: On orthogonal matrices
  journal: J. Math. Phys.
  volume: '12'
  pages: 311–320
  year: 1933
szekeres1969:
  authors: G. Szekeres
  title: Tournaments and Hadamard matrices
  year: 1969
  journal: Enseignement Math. (2)
  volume: '15'
  pages: 269–278
whiteman1971:
  authors: A. L. Whiteman
  title: An infinite family of skew Hadamard matrices
  year: 1971
  journal: Pacific J. Math.
  volume: '38'
  pages: 817–822
  doi: 10.2140/pjm.1971.38.817
turyn1972:
  authors: R. J. Turyn
  journal: J. Combin. Theory A
  volume: '12'
  pages: 319–321
  doi: 10.1016/0097-3165(72)90095-7
  note: The series T. See also Di Matteo, Đoković and Kotsireas, arXiv:1503.04226
  year: 1972
  title: An infinite class of Williamson matrices
cooper1972:
  authors: J. Cooper, J. Wallis
  title: A construction for Hadamard arrays
  year: 1972
  journal: Bull. Austral. Math. Soc.
  volume: '7'
  pages: 269–277
  doi: 10.1017/S0004972700045019
wallis1972:
  authors: J. Wallis, A. L. Whiteman
  title: Some classes of Hadamard matrices with constant diagonal
  year: 1972
  journal: Bull. Austral. Math. Soc.
  volume: '7'
  pages: 233–249
  doi: 10.1017/S0004972700044993
spence1975a:
  authors: E. Spence
  title: Hadamard matrices from relative difference sets
  year: 1975
  journal: J. Combin. Theory A
  volume: '19'
  pages: 287–300
  doi: 10.1016/0097-3165(75)90054-0
spence1975b:
  authors: E. Spence
  title: Skew-Hadamard Matrices of the Goethals-Seidel Type
  year: 1975
  journal: Canad. J. Math.
  volume: '27'
  pages: 555–560
  doi: 10.4153/cjm-1975-066-9
spence1977:
  authors: E. Spence
  journal: J. Austral. Math. Soc. A
  volume: '24'
  pages: 252–256
  year: 1977
  title: An infinite family of Williamson matrices
mathon1978:
  authors: R. Mathon
  title: Symmetric conference matrices of order pq²+1
  year: 1978
  journal: Canad. J. Math.
  volume: '30'
  pages: 321–331
  doi: 10.4153/CJM-1978-029-1
hall1983:
  authors: M. Hall
  title: Combinatorial Theory
  year: 1983
yamada1989:
  authors: M. Yamada
  journal: J. Austral. Math. Soc. A
  volume: '46'
  pages: 371–383
  year: 1989
  title: Some new series of Hadamard matrices
  url: http://anziamj.austms.org.au/JAMSA/V46/Part3/Yamada.html
cohen1989:
  authors: G. Cohen, D. Rubie, J. Seberry, C. Koukouvinos, S. Kounias, M. Yamada
  title: A survey of base sequences, disjoint complementary sequences and OD(4t;t,t,t,t)
  year: 1989
  journal: J. Combin. Math. Combin. Comput.
  volume: '5'
  pages: 69–104
seberry1990:
  authors: J. Seberry, M. Yamada
  journal: J. Combin. Math. Combin. Comput.
  volume: '7'
  year: 1990
  title: On the products of Hadamard matrices, Williamson matrices and other orthogonal matrices using M-structures
  pages: 97–137
miyamoto1991:
  authors: M. Miyamoto
  title: A construction of Hadamard matrices
  year: 1991
  journal: J. Combin. Theory A
  volume: '57'
  pages: 86–108
  doi: 10.1016/0097-3165(91)90008-5
djokovic1992a:
  authors: D. Ž. Đoković
  title: Construction of some new Hadamard matrices
  year: 1992
  journal: Bull. Austral. Math. Soc.
  volume: '45'
  pages: 327–332
  doi: 10.1017/S0004972700030185
djokovic1992b:
  authors: D. Ž. Đoković
  title: Skew Hadamard matrices of order 4 x 37 and 4 x 43
  year: 1992
  journal: J. Combin. Theory A
  volume: '61'
  pages: 319–321
  doi: 10.1016/0097-3165(92)90029-T
djokovic1992c:
  authors: D. Ž. Đoković
  title: Ten New Orders for Hadamard Matrices of Skew Type
  year: 1992
  journal: Publikacije Elektrotehničkog fakulteta. Serija Matematika
  volume: '2'
  pages: 47–59
djokovic1994a:
  authors: D. Ž. Đoković
  title: Five New Orders for Hadamard Matrices of Skew Type
  year: 1994
  journal: Australas. J. Combin.
  volume: '10'
  pages: 259–264
djokovic1994b:
  authors: D. Ž. Đoković
  title: Two Hadamard matrices of order 956 of Goethals-Seidel type
  year: 1994
  journal: Combinatorica
  volume: '14'
  pages: 375–377
  doi: 10.1007/BF01212983
fletcher2004:
  authors: R. J. Fletcher, C. Koukouvinos, J. Seberry
  title: New skew-Hadamard matrices of order 4·59 and new D-optimal designs of order 2·59
  year: 2004
  journal: Discrete Math.
  volume: '286'
  pages: 251–253
  doi: 10.1016/j.disc.2004.05.009
xia2005:
  authors: M. Xia, T. Xia, J. Seberry, J. Wu
  journal: Discrete Appl. Math.
  volume: '145'
  pages: 498–504
  doi: 10.1016/j.dam.2003.06.007
  note: Di Matteo, Đoković and Kotsireas made the propus series X from it, in arXiv:1503.04226
  year: 2005
kharaghani2005:
  authors: H. Kharaghani, B. Tayfeh-Rezaie
  title: A Hadamard matrix of order 428
  year: 2005
  journal: J. Combin. Des.
  volume: '13'
  pages: 435–440
  doi: 10.1002/jcd.20043
djokovic2008a:
  authors: D. Ž. Đoković
  title: Skew-Hadamard matrices of orders 188 and 388 exist
  year: 2008
  journal: International Mathematical Forum
  volume: '3'
  pages: 1063–1068
  arxiv: '0704.0640'
djokovic2008b:
  authors: D. Ž. Đoković
  title: Skew-Hadamard matrices of orders 436, 580 and 988 exist
  year: 2008
  journal: J. Combin. Des.
  volume: '16'
  pages: 493–498
  arxiv: '0706.1973'
djokovic2008c:
  authors: D. Ž. Đoković
  title: Hadamard matrices of order 764 exist
  year: 2008
  journal: Combinatorica
  volume: '28'
  pages: 487–489
  doi: 10.1007/s00493-008-2384-z
best2013:
  authors: D. Best, D. Ž. Đoković, H. Kharaghani, H. Ramp
  title: 'Turyn-Type Sequences: Classification, Enumeration, and Construction'
  year: 2013
  journal: J. Combin. Des.
  volume: '21'
  pages: 24–35
  doi: 10.1002/jcd.21318
london2013:
  authors: S. London
  title: Constructing New Turyn Type Sequences, T-Sequences and Hadamard Matrices
  year: 2013
  url: https://hdl.handle.net/10027/9916
djokovic2014:
  authors: D. Ž. Đoković, O. Golubitsky, I. S. Kotsireas
  title: Some New Orders of Hadamard and Skew-Hadamard Matrices
  year: 2014
  journal: J. Combin. Des.
  volume: '22'
  pages: 270–277
  doi: 10.1002/jcd.21358
  arxiv: '1301.3671'
dimatteo2015:
  authors: O. Di Matteo, D. Ž. Đoković, I. S. Kotsireas
  title: Symmetric Hadamard matrices of order 116 and 172 exist
  journal: Special Matrices
  volume: '3'
  pages: 227–234
  arxiv: '1503.04226'
  year: 2015
djokovic2015:
  authors: D. Ž. Đoković, I. S. Kotsireas
  title: Some new periodic Golay pairs
  journal: Numer. Algorithms
  volume: '69'
  pages: 523–530
  arxiv: '1310.5773'
  year: 2015
djokovic2016:
  authors: D. Ž. Đoković, I. S. Kotsireas
  title: A class of cyclic (v; k1, k2, k3; λ) difference families with v = 3 (mod 4) a prime
  year: 2016
  journal: Special Matrices
  volume: '4'
  pages: 317–325
  doi: 10.1515/spma-2016-0029
seberry2017:
  authors: J. Seberry, N. A. Balonin
  journal: Australas. J. Combin.
  volume: '69'
  arxiv: '1512.01732'
  year: 2017
  title: Two infinite families of symmetric Hadamard matrices
  pages: 349–357
balonin2017:
  authors: N. A. Balonin, Y. N. Balonin, D. Ž. Đoković, D. A. Karbovskiy, M. B. Sergeev
  title: Construction of symmetric Hadamard matrices
  journal: Information and Control Systems
  volume: 2017(5)
  pages: 2–11
  arxiv: '1708.05098'
  doi: 10.15217/issn1684-8853.2017.5.2
  year: 2017
balonin2018a:
  authors: N. A. Balonin, D. Ž. Đoković, D. A. Karbovskiy
  arxiv: '1710.03037'
  year: 2017
balonin2018b:
  authors: N. A. Balonin, D. Ž. Đoković
  arxiv: '1803.08787'
  year: 2018
  title: Symmetric Hadamard matrices of orders 268, 412, 436 and 604
  journal: Information and Control Systems
  volume: 2018(4)
  pages: 2–8
abuzin2019:
  authors: L. V. Abuzin, N. A. Balonin, D. Ž. Đoković, I. S. Kotsireas
  doi: 10.31799/1684-8853-2019-5-2-9
  year: 2019
  title: Hadamard matrices from Goethals–Seidel difference families with a repeated block
  journal: Information and Control Systems
  volume: 2019(5)
  pages: 2–9
gritsenko2021:
  authors: O. Gritsenko
  title: On strongly regular graph with parameters (65; 32; 15; 16)
  year: 2021
  arxiv: '2102.05432'
djokovic2022:
  authors: D. Ž. Đoković
  arxiv: '2101.05429'
  doi: 10.31799/1684-8853-2022-2-2-10
  year: 2022
  title: Some new symmetric Hadamard matrices
djokovic2023:
  authors: D. Ž. Đoković
  arxiv: '2301.02751'
  year: 2023
  title: Skew-Hadamard matrices of order 276
djokovic2023b:
  authors: D. Ž. Đoković
  year: 2023
  note: as cited in SageMath's tables
djokovic2024:
  authors: D. Ž. Đoković
  title: Two classes of Hadamard matrices of Goethals-Seidel type
  year: 2024
  arxiv: '2404.14375'
census2025:
  authors: D. Ž. Đoković, J. Seberry
  note: as of 28 May 2025, and as listed by Kishan Kumar
  year: 2025
  month: 5
  title: Census of symmetric and skew Hadamard matrices of order 4v for odd v < 2500
  url: https://us.ticmeet.com/assets/archivos/d6f1d9b8-d39f-4888-925a-7eb81c4905cc/jenni-paper.pdf
djokovic2025:
  authors: D. Ž. Đoković
  arxiv: '2508.17141'
  year: 2025
  title: Orthogonal designs and symmetric Hadamard matrices
vxvware2026:
  authors: Vincent Russo, Trevor Vincent
  title: Hunting Hadamards
  note: not refereed
  year: 2026
  url: https://github.com/vxvware/goethals-seidel-challenge
kishan2026:
  authors: Kishan Kumar
  title: New Hadamard matrices
  note: not refereed
  year: 2026
  url: https://github.com/vatskishan03/Hadamard
alpoge2026:
  authors: L. Alpöge, P. Voinov, S. Reynolds-Haertle
  year: 2026
  url: https://x.com/__alpoge__/status/2087504785952182273
  note: not refereed
jones2026:
  authors: JD Jones
  title: 'Hadamard-B: bordered Goethals-Seidel arrays - characterisation, classification, and three equivalence classes at order 668'
  year: 2026
  url: https://github.com/JD-Jones-ASES/Hadamard-B
  note: not refereed
kline2026:
  authors: J. Kline
  title: A symmetric Hadamard matrix of order 8740
  year: 2026
  doi: 10.5281/zenodo.24383049
  url: https://github.com/jeff-kline/symmetric-hadamard-8740
  month: 11
  note: not refereed
kline2026b:
  authors: J. Kline
  title: 'An update to the census: symmetric Hadamard matrices of orders 2116 and 4356'
  year: 2026
  doi: 10.5281/zenodo.24379585
  url: https://github.com/jeff-kline/symmetric-hadamard-4356
  month: 11
  note: not refereed
kline2026c:
  authors: J. Kline
  year: 2026
  url: https://github.com/jeff-kline
  month: 11
  note: not refereed
schumer2026:
  authors: Schumer
  year: 2026
  note: at second hand
alexbers2026:
  note: a preprint of 14 October 2026 in the repository alexbers/neuro-articles
  year: 2026
  month: 10
math74:
  note: the table of orders at math74.com/Hadamard in November 2026
  year: 2026
  month: 11
census:
  authors: The propus-catalogue project
  title: Census of propus families by exhaustive search
  year: 2026
  month: 12
searches:
  authors: The propus-catalogue project
  title: Families from sampled, orbit and lifting searches
  year: 2026
  month: 12
