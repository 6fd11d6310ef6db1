# The works that the paragraph on the method can cite. docs/bibliography.md lists them too.
akiba2019:
  authors: ['Akiba, T.', 'Sano, S.', 'Yanase, T.', 'Ohta, T.', 'Koyama, M.']
  year: 2019
  title: 'Optuna: a next-generation hyperparameter optimization framework'
  where: ACM SIGKDD Conference on Knowledge Discovery and Data Mining, 2623–2631
bienenstock1982:
  authors: ['Bienenstock, E. L.', 'Cooper, L. N.', 'Munro, P. W.']
  year: 1982
  title: 'Theory for the development of neuron selectivity: orientation specificity and binocular interaction in visual cortex'
  where: Journal of Neuroscience 2, 32–48
  doi: 10.1523/JNEUROSCI.02-01-00032.1982
cazalets2023:
  authors: ['Cazalets, T.', 'Dambre, J.']
  year: 2023
  title: An homeostatic activity-dependent structural plasticity algorithm for richer input combination
  where: International Joint Conference on Neural Networks, 1–8
  doi: 10.1109/IJCNN54540.2023.10191230
cazalets2025:
  authors: ['Cazalets, T.', 'Dambre, J.']
  year: 2025
  title: Reshaping reservoirs with unsupervised Hebbian adaptation
  where: Nature Communications 17, 450 (in the volume for 2026)
  doi: 10.1038/s41467-025-67137-1
ceni2025:
  authors: ['Ceni, A.', 'Gallicchio, C.']
  year: 2025
  title: Edge of stability echo state network
  where: IEEE Transactions on Neural Networks and Learning Systems
  doi: 10.1109/TNNLS.2024.3400045
cho2014:
  authors: ['Cho, K.', others]
  year: 2014
  title: Learning phrase representations using RNN encoder–decoder for statistical machine translation
  where: Conference on Empirical Methods in Natural Language Processing, 1724–1734
  doi: 10.3115/v1/D14-1179
dambre2012:
  authors: ['Dambre, J.', 'Verstraeten, D.', 'Schrauwen, B.', 'Massar, S.']
  year: 2012
  title: Information processing capacity of dynamical systems
  where: Scientific Reports 2, 514
  doi: 10.1038/srep00514
demsar2006:
  authors: ['Demšar, J.']
  year: 2006
  title: Statistical comparisons of classifiers over multiple data sets
  where: Journal of Machine Learning Research 7
gallicchio2017:
  authors: ['Gallicchio, C.', 'Micheli, A.', 'Pedrelli, L.']
  year: 2017
  title: 'Deep reservoir computing: a critical experimental analysis'
  where: Neurocomputing 268, 87–99
  doi: 10.1016/j.neucom.2016.12.089
gauthier2021:
  authors: ['Gauthier, D. J.', 'Bollt, E.', 'Griffith, A.', 'Barbosa, W. A. S.']
  year: 2021
  title: Next generation reservoir computing
  where: Nature Communications 12, 5564
  doi: 10.1038/s41467-021-25801-2
izhikevich2003:
  authors: ['Izhikevich, E. M.']
  year: 2003
  title: Simple model of spiking neurons
  where: IEEE Transactions on Neural Networks 14, 1569–1572
  doi: 10.1109/TNN.2003.820440
jaeger2001:
  authors: ['Jaeger, H.']
  year: 2001
  title: The “echo state” approach to analysing and training recurrent neural networks
  where: GMD Report 148
jaeger2001memory:
  authors: ['Jaeger, H.']
  year: 2001
  title: Short term memory in echo state networks
  where: GMD Report 152
lorenz1963:
  authors: ['Lorenz, E. N.']
  year: 1963
  title: Deterministic nonperiodic flow
  where: Journal of the Atmospheric Sciences 20
mackey1977:
  authors: ['Mackey, M. C.', 'Glass, L.']
  year: 1977
  title: Oscillation and chaos in physiological control systems
  where: Science 197, 287–289
  doi: 10.1126/science.267326
makridakis2000:
  authors: ['Makridakis, S.', 'Hibon, M.']
  year: 2000
  title: 'The M3-Competition: results, conclusions and implications'
  where: International Journal of Forecasting 16, 451–476
  doi: 10.1016/S0169-2070(00)00057-1
morales2021:
  authors: ['Morales, G. B.', 'Mirasso, C. R.', 'Soriano, M. C.']
  year: 2021
  title: Unveiling the role of plasticity rules in reservoir computing
  where: Neurocomputing 461, 705–715
  doi: 10.1016/j.neucom.2020.05.127
nikitin2021:
  authors: ['Nikitin, O.', 'Lukyanova, O.', 'Kunin, A.']
  year: 2021
  title: Constrained plasticity reserve as a natural way to control frequency and weights in spiking neural networks
  where: Neural Networks. arXiv:2103.08143
nomura2026:
  authors: ['Nomura, M.', 'Shibata, M.', 'Hamano, R.']
  year: 2026
  title: 'cmaes: a simple yet practical Python library for CMA-ES'
  where: arXiv:2402.01373
oja1982:
  authors: ['Oja, E.']
  year: 1982
  title: A simplified neuron model as a principal component analyzer
  where: Journal of Mathematical Biology 15, 267–273
  doi: 10.1007/BF00275687
qiao2017:
  authors: ['Qiao, J.', others]
  year: 2017
  title: Growing echo-state network with multiple subreservoirs
  where: IEEE Transactions on Neural Networks and Learning Systems
rodan2011:
  authors: ['Rodan, A.', 'Tiňo, P.']
  year: 2011
  title: Minimum complexity echo state network
  where: IEEE Transactions on Neural Networks
  doi: 10.1109/TNN.2010.2089641
rodan2012:
  authors: ['Rodan, A.', 'Tiňo, P.']
  year: 2012
  title: Simple deterministically constructed cycle reservoirs with regular jumps
  where: Neural Computation 24
  doi: 10.1162/NECO_a_00297
schrauwen2008:
  authors: ['Schrauwen, B.', 'Wardermann, M.', 'Verstraeten, D.', 'Steil, J. J.', 'Stroobandt, D.']
  year: 2008
  title: Improving reservoirs using intrinsic plasticity
  where: Neurocomputing 71, 1159–1171
  doi: 10.1016/j.neucom.2007.12.020
schubert2021:
  authors: ['Schubert, F.', 'Gros, C.']
  year: 2021
  title: Local homeostatic regulation of the spectral radius of echo-state networks
  where: Frontiers in Computational Neuroscience
  doi: 10.3389/fncom.2021.587721
srinivasan2025:
  authors: ['Srinivasan, K.', 'Plenz, D.', 'Girvan, M.']
  year: 2025
  title: Boosting reservoir computing with brain-inspired adaptive control of E-I balance
  where: Nature Communications. arXiv:2504.12480
triesch2005:
  authors: ['Triesch, J.']
  year: 2005
  title: A gradient rule for the plasticity of a neuron's intrinsic excitability
  where: International Conference on Artificial Neural Networks, 65–70
  doi: 10.1007/11550822_11
wang2021:
  authors: ['Wang, X.', 'Jin, Y.', 'Hao, K.']
  year: 2021
  title: Synergies between synaptic and intrinsic plasticity in echo state networks
  where: Neurocomputing 432, 32–43
  doi: 10.1016/j.neucom.2020.12.007
maslov2002:
  authors: ['Maslov, S.', 'Sneppen, K.']
  year: 2002
  title: Specificity and stability in topology of protein networks
  where: Science 296, 910–913
