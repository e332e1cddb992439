description: Optimal world price
model: rice2010
