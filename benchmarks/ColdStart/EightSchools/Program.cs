using FastSampling.Posteriors;

var model = new ReferenceModels.EightSchoolsModel([28, 8, -3, 7, -1, 1, 18, 12], [15, 10, 16, 11, 9, 11, 10, 18]);
Console.WriteLine(model.Sample(new() { Seed = 1 }));
