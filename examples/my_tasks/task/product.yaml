_target_: product.Product
delay: ${default:}
steps: ${default:}
